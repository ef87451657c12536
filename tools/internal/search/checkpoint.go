package search

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"time"

	"pipewright/internal/atomicfile"
)

// A checkpoint is a line with its format's version, the gob encoding of its sections by part, and the CRC-32 of both.
const (
	checkpointLine    = "pipewright checkpoint %d\n"
	checkpointVersion = 2
)

var errDamaged = errors.New("the checkpoint is damaged")

// section is the saved state of one of the searches of a run.
type section struct {
	Header  checkpointHeader
	History History
	State   []byte // the gob encoding of the job's
}

// checkpointHeader holds all that a resumed search must share with the first, and how long it has run.
type checkpointHeader struct {
	Run              string // the Identity of the options
	Identity, Method string
	Seed             uint64
	Budget           int64
	Time             time.Duration
	Population       int
	Start            uint64 // hash of the starting vectors
	Elapsed          time.Duration
}

// checkpoint is the file of a run, as one of its jobs sees it. Without a path it does nothing.
type checkpoint struct {
	path, part string
	header     checkpointHeader
	job        Job
	sections   map[string]section // the jobs of a run follow one another, so the others' stay as they were read
}

func newCheckpoint(job Job, options Options, budget int64) *checkpoint {
	header := checkpointHeader{
		Run: options.Identity, Identity: job.Identity, Method: job.Method,
		Seed: options.Seed, Budget: budget, Time: options.Time, Population: options.Population,
	}
	for _, vector := range options.Start {
		header.Start = mix(header.Start ^ Hash(vector))
	}
	return &checkpoint{options.Checkpoint, options.part, header, job, map[string]section{}}
}

func (c *checkpoint) save(elapsed time.Duration) error {
	if c.path == "" {
		return nil
	}
	err := atomicfile.Write(c.path, func(file io.Writer) error {
		var state bytes.Buffer
		if err := gob.NewEncoder(&state).Encode(c.job.State); err != nil {
			return err
		}
		c.header.Elapsed = elapsed
		c.sections[c.part] = section{c.header, *c.job.History, state.Bytes()}
		sum := crc32.NewIEEE()
		summed := io.MultiWriter(file, sum)
		if _, err := fmt.Fprintf(summed, checkpointLine, checkpointVersion); err != nil {
			return err
		}
		if err := gob.NewEncoder(summed).Encode(c.sections); err != nil {
			return err
		}
		return binary.Write(file, binary.BigEndian, sum.Sum32())
	})
	if err != nil {
		return fmt.Errorf("cannot write the checkpoint: %w", err)
	}
	return nil
}

// load restores the job, if the file has it, and returns how long it has run.
func (c *checkpoint) load() (time.Duration, error) {
	if c.path == "" {
		return 0, nil
	}
	data, err := os.ReadFile(c.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return 0, fmt.Errorf("cannot read the checkpoint: %w", err)
	}
	elapsed, err := c.restore(data)
	if err != nil {
		return 0, fmt.Errorf("%s: %w; remove it or name another file to start afresh", c.path, err)
	}
	return elapsed, nil
}

func (c *checkpoint) restore(data []byte) (time.Duration, error) {
	if len(data) > 0 {
		var err error
		if c.sections, err = decodeSections(data); err != nil {
			return 0, err
		}
	}
	stored, found := c.sections[c.part]
	if difference := c.header.difference(stored); found && difference != "" {
		return 0, fmt.Errorf("the checkpoint belongs to %s", difference)
	}
	for _, other := range c.sections {
		if !other.isFormatOne() && other.Header.Run != c.header.Run {
			return 0, errors.New("the checkpoint belongs to a run with another problem, method, seed or budget")
		}
	}
	if !found {
		stored, found = c.formatOnePart()
	}
	if c.job.InheritsParts && (!found || stored.isFormatOne()) {
		c.inheritParts()
	}
	switch {
	case !found:
		return 0, nil
	case stored.isFormatOne():
		return c.inherit(stored), nil
	case gob.NewDecoder(bytes.NewReader(stored.State)).Decode(c.job.State) != nil:
		return 0, errDamaged
	}
	*c.job.History = stored.History
	return stored.Header.Elapsed, nil
}

func decodeSections(data []byte) (map[string]section, error) {
	reader := bytes.NewReader(data)
	var version int
	if _, err := fmt.Fscanf(reader, checkpointLine, &version); err != nil {
		return nil, errors.New("the file is not a checkpoint")
	}
	if version < 1 || version > checkpointVersion {
		return nil, fmt.Errorf("the checkpoint has format %d, and this release reads up to %d",
			version, checkpointVersion)
	}
	end := len(data) - crc32.Size
	if crc32.ChecksumIEEE(data[:end]) != binary.BigEndian.Uint32(data[end:]) {
		return nil, errDamaged
	}
	decoder, sections := gob.NewDecoder(reader), map[string]section{}
	if version == 1 {
		return decodeFormatOne(decoder)
	}
	if decoder.Decode(&sections) != nil {
		return nil, errDamaged
	}
	return sections, nil
}

// difference describes the run that wrote a section, or returns "" if this one may resume it.
func (h checkpointHeader) difference(s section) string {
	switch stored := s.Header; {
	case s.isFormatOne() && !sameProblem(stored.Identity, h.Identity),
		!s.isFormatOne() && stored.Identity != h.Identity:
		return "another problem"
	case stored.Seed != h.Seed:
		return fmt.Sprintf("a run with seed %d", stored.Seed)
	case s.isFormatOne(): // only its best vectors are taken, which suit any method and budget
	case stored.Method != h.Method:
		return fmt.Sprintf("a run of the %s search", stored.Method)
	case stored.Time != h.Time && stored.Time > 0:
		return "a run with another time limit"
	case stored.Time != h.Time:
		return "a run without a time limit"
	case stored.Budget != h.Budget:
		return "a run with another number of evaluations"
	case stored.Population != h.Population:
		return "a run with another population size"
	case stored.Start != h.Start:
		return "a run with other starting designs"
	}
	return ""
}
