package studyflags

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// Incidents returns the flags with which fireflow and criticality share out and show their cases, such as "hydrants".
func Incidents(cases, plot string) []cli.Flag {
	return slices.Concat(Shards(cases), []cli.Flag{
		&cli.IntFlag{Name: "top", Value: 20, Usage: "show the worst `N` " + cases + " in a table, or all for 0"},
		&cli.StringFlag{Name: "plot", TakesFile: true, Usage: "map " + plot + " in `FILE`.svg or .png"},
		cli.ThreadsFlag(), cli.GeoFormatFlag(), cli.CRSFlag(),
	})
}

// CheckDisplay refuses a --top or a --plot that cannot be served, before any long work.
func CheckDisplay(c *cli.Context) error {
	if c.Int("top") < 0 {
		return cli.Usagef("--top cannot be negative")
	}
	if !c.IsSet("plot") {
		return nil
	}
	if err := render.CheckName(c.String("plot")); err != nil {
		return cli.Usagef("--plot: %w", err)
	}
	return nil
}

// ReadNetwork reads a model, and applies the one design that its stream may hold.
func ReadNetwork(c *cli.Context, in *stream.Reader) (*inp.Network, error) {
	model, err := modelio.Load(in, c.Logf)
	if err != nil {
		return nil, err
	}
	net, designs, count := model.Net, 0, design.Count{}
	err = in.Each(func(record stream.Record) (err error) {
		switch record.Type {
		case sample.HeaderType, sample.ScenarioType, "columns", "result", "network":
			return record.Errorf("the stream holds %s records after its model; %s takes one model",
				record.Type, c.App.Name)
		case problem.Type:
			c.Logf("%s: the problem's limits and loading conditions are not used; the flags give them", record.Place())
			if err := problem.TakeDemandMultiplier(net, record.Line, c.Logf); err != nil {
				return record.Errorf("%w", err)
			}
		case design.Type:
			designs++
			if designs > 1 {
				return record.Errorf("the stream holds several designs: choose one with pareto --pick")
			}
			var chosen design.Design
			if err := record.Decode(&chosen); err != nil {
				return err
			}
			if net, err = problem.Apply(net, &chosen); err != nil {
				return record.Errorf("%w", err)
			}
		}
		return count.Add(record)
	})
	return net, cmp.Or(err, count.Check())
}

// OpenIncident reads the network of fireflow or criticality under the solver's flags, and the time of --at.
// The run is made to last at least so many seconds beyond that.
func OpenIncident(c *cli.Context, lasts int64) (net *inp.Network, at int64, err error) {
	in, err := c.Input()
	if err != nil {
		return nil, 0, err
	}
	if net, err = ReadNetwork(c, in); err != nil {
		return nil, 0, err
	}
	if err := c.Override(net); err != nil {
		return nil, 0, err
	}
	if c.IsSet("at") {
		if at, err = c.Elapsed("at", net.Times); err != nil {
			return nil, 0, err
		}
	}
	if c.IsSet("duration") && net.Times.Duration < at+lasts {
		return nil, 0, cli.Usagef("--duration %s ends before %s; leave it out, and the run lasts as long as it must",
			c.String("duration"), inp.FormatTime(at+lasts))
	}
	if c.IsSet("duration") && net.Times.Duration > at+lasts {
		c.Logf("--duration has no effect: nothing after %s is studied", inp.FormatTime(at+lasts))
	}
	net.Times.Duration = max(net.Times.Duration, at+lasts)
	return net, at, nil
}

// Work reads --threads and --shard, opens the output, and shows the progress through some cases until erase is called.
func Work(c *cli.Context, count int, cases string) (work incident.Work, erase func(), err error) {
	if work.Shard, err = ReadShard(c); err != nil {
		return work, nil, err
	}
	first, end := work.Shard.Range(int64(count))
	progress := c.NewProgress(end-first, cases)
	work.Threads, work.Progress = c.Threads(), progress.Show
	_, err = c.Output()
	return work, progress.Erase, err
}

// MergeIncidents joins the shards of the input. The network is nil unless a map needs it, and is then one of the files.
func MergeIncidents[R incident.Record](
	c *cli.Context, studyFlags []cli.Flag,
) (*incident.Listing[R], *inp.Network, error) {
	if err := CheckMerge(c, studyFlags); err != nil {
		return nil, nil, err
	}
	var parts []*incident.Part[R]
	var net *inp.Network
	needsMap := c.IsSet("plot") || c.Format() == stream.GeoJSON
	for _, name := range c.InputNames() {
		in, err := c.Open(name)
		if err != nil {
			return nil, nil, err
		}
		var more []*incident.Part[R]
		if needsMap && net == nil && !in.IsRecords() {
			net, err = modelio.Read(in)
		} else {
			more, err = incident.Read[R](in)
		}
		parts = append(parts, more...)
		if err != nil {
			return nil, nil, err
		}
		_ = in.Close() // early, as there may be more shards than descriptors
	}
	if needsMap && net == nil {
		return nil, nil, cli.Usagef("shards hold no map: name the model's .inp file among them")
	}
	whole, err := incident.Merge(parts)
	return whole, net, err
}

// Place returns the position of an element on the map of a merge.
func Place(index map[string]int, id string) (int, error) {
	if i, found := index[id]; found {
		return i, nil
	}
	return 0, fmt.Errorf("the model for the map is not the one that was studied: it lacks %q", id)
}

// Some lists the first few of some names for a person.
func Some(names []string, few int) string {
	if len(names) <= few+1 {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:few], ", "), len(names)-few)
}
