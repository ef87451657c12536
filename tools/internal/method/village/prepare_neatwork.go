package village

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/method/village/neatwork"
	"pipewright/tools/internal/problem"
)

// The Hazen-Williams coefficients of NeatWork's two materials.
const (
	pvcCoefficient  = 150
	ironCoefficient = 120
)

const millimetre = 0.001 // m

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// ReadSurvey reads the network at path if that is a survey in CSV or a NeatWork topology, and
// returns nil if it is neither. A topology's properties, and the catalogues beside
// it, supply what the problem leaves unsaid.
func ReadSurvey(s *problem.Spec, path string) (*inp.Network, error) {
	read, isSheet := neatwork.ReadTopology, hasExtension(path, ".csv")
	if isSheet {
		read = readSurveySheet
	} else if !hasExtension(path, ".tpo") {
		return nil, nil
	}
	data, err := builtin.ReadFile(path)
	if err != nil {
		return nil, err
	}
	survey, err := read(path, data)
	if err != nil {
		return nil, err
	}
	s.Village = cmp.Or(s.Village, &problem.Village{})
	v := s.Village
	v.Taps, v.Folder = survey.Taps, filepath.Dir(path)
	v.OpenProbability = cmp.Or(v.OpenProbability, survey.OpenProbability)
	v.TargetFlow = cmp.Or(v.TargetFlow, survey.TargetFlow)
	v.FaucetCoefficient = cmp.Or(v.FaucetCoefficient, survey.FaucetCoefficient)
	v.OrificeCoefficient = cmp.Or(v.OrificeCoefficient, survey.OrificeCoefficient)
	v.StockLength = cmp.Or(v.StockLength, survey.StockLength)
	switch {
	case isSheet: // it has no properties
	case v.TargetFlow == 0:
		return nil, fmt.Errorf("%s: no targetflow, and no target_flow in the problem's [village]", path)
	case v.OpenProbability == 0:
		return nil, fmt.Errorf("%s: no opentaps, and no open_probability in the problem's [village]", path)
	case v.CriticalFlow > 0:
	case survey.CriticalFlow < v.TargetFlow:
		v.CriticalFlow = survey.CriticalFlow
	default:
		s.Remarks = append(s.Remarks, fmt.Sprintf("%s: seuil %g is not below the target flow, "+
			"so the critical flow is half the target", path, survey.CriticalFlow))
	}
	net := survey.Network
	if loss, _ := problem.Choose("law", v.Loss, HazenWilliamsLoss); loss == HazenWilliamsLoss {
		net.Options.HeadLoss = inp.HazenWilliams
		for i := range net.Links {
			net.Links[i].Roughness = pvcCoefficient
		}
	}
	return net, nil
}

// AdoptSurvey keeps the properties of the problem's own NeatWork topology, if it
// names one, when another model stands in for it.
func AdoptSurvey(s *problem.Spec) error {
	if s.Village != nil && s.Village.Folder != "" {
		return nil // it has been read
	}
	survey, err := ReadSurvey(s, s.Path(s.Network, builtin.Networks))
	if survey != nil {
		s.Village.Taps = nil
	}
	return err
}

// beside returns the path of a file in the folder of the village's topology, or "" if there is none.
func beside(s *problem.Spec, name string) string {
	path := filepath.Join(s.Village.Folder, name)
	if _, err := os.Stat(path); err != nil || s.Village.Folder == "" {
		return ""
	}
	return s.FromFlag(path, builtin.Catalogs)
}

// readNeatWorkCatalogs puts the contents of each .db file in place of its name.
func readNeatWorkCatalogs(s *problem.Spec, options *inp.Options) error {
	if len(s.Pipes) == 0 && beside(s, "diameters.db") != "" {
		s.Pipes = []problem.PipeGroup{{}}
	}
	for i := range s.Pipes {
		c := &s.Pipes[i].Catalog
		if c.File == "" && c.Sizes == nil {
			c.File = beside(s, "diameters.db")
		}
		if !hasExtension(c.File, ".db") || c.Sizes != nil {
			continue
		}
		pipes, err := readCatalog(s, c.File, neatwork.ReadPipes)
		if err != nil {
			return err
		}
		for _, pipe := range pipes {
			c.Sizes = append(c.Sizes, sizeOf(pipe, options, c.Roughness))
		}
		c.File = ""
	}
	return readOrifices(s, options)
}

func readOrifices(s *problem.Spec, options *inp.Options) error {
	v := s.Village
	if v.Orifices != nil {
		if v.OrificeFile != "" {
			return s.Errorf("village.orifices", "give either orifices or orifice_catalog, not both")
		}
		return nil
	}
	file := cmp.Or(v.OrificeFile, beside(s, "orifices.db"))
	if file == "" {
		return nil
	}
	bores, err := readCatalog(s, file, neatwork.ReadOrifices)
	_, unit := problem.MetresPerUnit(options)
	for _, bore := range bores {
		v.Orifices = append(v.Orifices, problem.Tidy(bore*millimetre/unit))
	}
	v.OrificeFile = ""
	return err
}

func readCatalog[T any](s *problem.Spec, name string, parse func(string, []byte) ([]T, error)) ([]T, error) {
	path := s.Path(name, builtin.Catalogs)
	data, err := builtin.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return parse(path, data)
}

// sizeOf converts a NeatWork pipe to a network's units. A roughness that the problem gives wins.
func sizeOf(pipe neatwork.Pipe, options *inp.Options, roughness float64) problem.Size {
	length, diameter := problem.MetresPerUnit(options)
	scale := options.Scale()
	size := problem.Size{
		Name: pipe.Name, Diameter: problem.Tidy(pipe.Diameter * millimetre / diameter),
		Cost:   problem.Tidy(pipe.Cost * length),
		Rating: problem.Tidy(pipe.Rating / length * scale.Pressure / scale.Length),
	}
	switch {
	case roughness > 0 || options.HeadLoss == inp.ChezyManning:
	case options.HeadLoss == inp.DarcyWeisbach:
		size.Roughness = problem.Tidy(pipe.Roughness / length)
	case pipe.Iron:
		size.Roughness = ironCoefficient
	default:
		size.Roughness = pvcCoefficient
	}
	return size
}
