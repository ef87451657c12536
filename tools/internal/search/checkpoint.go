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

// A checkpoint is a line with its format's version, then the gob encodings of a
// header, the ledger and the method's state, then the CRC-32 of all that.
const (
	checkpointLine    = "pipewright checkpoint %d\n"
	checkpointVersion = 1
)

// checkpointHeader holds all that a resumed run must share with the first.
type checkpointHeader struct {
	Identity, Method string
	Seed             uint64
	Budget           int64
	Time             time.Duration
	Population       int
	Start            uint64 // hash of the starting vectors
	Elapsed          time.Duration
}

// checkpoint is the file of one job. Without a path it does nothing.
type checkpoint struct {
	path   string
	header checkpointHeader
	job    Job
}

func newCheckpoint(job Job, options Options, budget int64) *checkpoint {
	header := checkpointHeader{
		Identity: job.Identity, Method: job.Method,
		Seed: options.Seed, Budget: budget, Time: options.Time, Population: options.Population,
	}
	for _, vector := range options.Start {
		header.Start = mix(header.Start ^ Hash(vector))
	}
	return &checkpoint{options.Checkpoint, header, job}
}

func (c *checkpoint) save(elapsed time.Duration) error {
	if c.path == "" {
		return nil
	}
	c.header.Elapsed = elapsed
	err := atomicfile.Write(c.path, func(file io.Writer) error {
		sum := crc32.NewIEEE()
		summed := io.MultiWriter(file, sum)
		if _, err := fmt.Fprintf(summed, checkpointLine, checkpointVersion); err != nil {
			return err
		}
		encoder := gob.NewEncoder(summed)
		for _, part := range []any{c.header, c.job.Ledger, c.job.State} {
			if err := encoder.Encode(part); err != nil {
				return err
			}
		}
		return binary.Write(file, binary.BigEndian, sum.Sum32())
	})
	if err != nil {
		return fmt.Errorf("cannot write the checkpoint: %w", err)
	}
	return nil
}

// load restores the job, if the file exists, and returns how long it has run.
func (c *checkpoint) load() (time.Duration, error) {
	if c.path == "" {
		return 0, nil
	}
	data, err := os.ReadFile(c.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0 {
		return 0, nil
	}
	if err != nil {
		return 0, fmt.Errorf("cannot read the checkpoint: %w", err)
	}
	elapsed, err := c.decode(data)
	if err != nil {
		return 0, fmt.Errorf("%s: %w; remove it or name another file to start afresh", c.path, err)
	}
	return elapsed, nil
}

func (c *checkpoint) decode(data []byte) (time.Duration, error) {
	damaged := errors.New("the checkpoint is damaged")
	reader := bytes.NewReader(data)
	var version int
	if _, err := fmt.Fscanf(reader, checkpointLine, &version); err != nil {
		return 0, errors.New("the file is not a checkpoint")
	}
	if version != checkpointVersion {
		return 0, fmt.Errorf("the checkpoint has format %d, and this release reads format %d", version, checkpointVersion)
	}
	end := len(data) - crc32.Size
	if crc32.ChecksumIEEE(data[:end]) != binary.BigEndian.Uint32(data[end:]) {
		return 0, damaged
	}
	decoder := gob.NewDecoder(reader)
	var stored checkpointHeader
	if decoder.Decode(&stored) != nil {
		return 0, damaged
	}
	if difference := c.header.difference(stored); difference != "" {
		return 0, fmt.Errorf("the checkpoint belongs to %s", difference)
	}
	if decoder.Decode(c.job.Ledger) != nil || decoder.Decode(c.job.State) != nil {
		return 0, damaged
	}
	return stored.Elapsed, nil
}

// difference describes the run that wrote stored, or returns "" if it is this one.
func (h checkpointHeader) difference(stored checkpointHeader) string {
	switch {
	case stored.Identity != h.Identity:
		return "another problem"
	case stored.Method != h.Method:
		return fmt.Sprintf("a run of the %s search", stored.Method)
	case stored.Seed != h.Seed:
		return fmt.Sprintf("a run with seed %d", stored.Seed)
	case stored.Time != h.Time && stored.Time > 0:
		return fmt.Sprintf("a run of %v", stored.Time)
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
