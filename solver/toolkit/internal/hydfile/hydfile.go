// Package hydfile reads and writes EPANET's hydraulics file, from which water
// quality can be run without solving the network again.
//
// After a header of eight words, each hydraulic step is stored as its time, a
// Frame's columns and its length. The last step has length zero and is
// followed by one Ctrl-Z byte.
package hydfile

import (
	"errors"
	"fmt"
	"io"
	"math"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/toolkit/internal/scratch"
)

const (
	formatVersion = 201
	endMark       = 0x1A
	headerSize    = 8 * 4
)

// ErrMismatch means that a file is not a hydraulics file of the network at hand.
var ErrMismatch = errors.New("not a hydraulics file of this network and duration")

// File is a hydraulics file that is written at its end and read from its start.
type File struct {
	storage *scratch.File
	next    int64
	foreign bool // its steps are checked as they are read
}

func header(net *inp.Network) [headerSize / 4]int32 {
	c := epanet.Count(net)
	return [...]int32{
		epanet.Magic, formatVersion, int32(len(net.Nodes)), int32(len(net.Links)),
		int32(c.Reservoirs + c.Tanks), int32(c.Pumps), int32(c.Valves), int32(net.Times.Duration),
	}
}

// Create starts a file in empty storage, which it closes on failure.
func Create(storage *scratch.File, net *inp.Network) (*File, error) {
	words := header(net)
	_, err := storage.WriteAt(epanet.Bytes(words[:]), 0)
	if err == nil {
		err = epanet.CheckDuration(net)
	}
	if err != nil {
		storage.Close()
		return nil, err
	}
	return &File{storage: storage, next: headerSize}, nil
}

// Open opens the hydraulics file of a network with the counts and the duration of net.
func Open(path string, net *inp.Network) (*File, error) {
	storage, err := scratch.Open(path)
	if err != nil {
		return nil, err
	}
	var words [headerSize / 4]int32
	if _, err := storage.ReadAt(epanet.Bytes(words[:]), 0); err != nil || words != header(net) {
		storage.Close()
		return nil, fmt.Errorf("%s: %w", path, ErrMismatch)
	}
	return &File{storage: storage, next: headerSize, foreign: true}, nil
}

// Append adds a step to the file. One of length zero completes it.
func (f *File) Append(frame *Frame) error {
	frame.words[0] = math.Float32frombits(uint32(frame.Time))
	frame.words[len(frame.words)-1] = math.Float32frombits(uint32(frame.Step))
	_, err := f.storage.WriteAt(epanet.Bytes(frame.words), f.storage.Size())
	if err != nil || frame.Step > 0 {
		return err
	}
	if _, err = f.storage.WriteAt([]byte{endMark}, f.storage.Size()); err != nil {
		return err
	}
	return f.storage.Publish()
}

// Rewind makes Read start again at the first step.
func (f *File) Rewind() { f.next = headerSize }

// Read fills frame with the next step.
func (f *File) Read(frame *Frame) error {
	n, err := f.storage.ReadAt(epanet.Bytes(frame.words), f.next)
	if n < 4*len(frame.words) {
		if errors.Is(err, io.EOF) {
			return errors.New("it ends before the run does")
		}
		return err
	}
	frame.Time = int64(int32(math.Float32bits(frame.words[0])))
	frame.Step = int64(int32(math.Float32bits(frame.words[len(frame.words)-1])))
	if f.foreign && !frame.isSound() {
		return fmt.Errorf("the step at byte %d is damaged", f.next)
	}
	f.next += int64(n)
	return nil
}

// WriteTo copies the whole file to w.
func (f *File) WriteTo(w io.Writer) (int64, error) { return f.storage.WriteTo(w) }

// Is reports whether a path leads to this very file.
func (f *File) Is(path string) bool { return f.storage.Is(path) }

// Clone returns a copy that has no name.
func (f *File) Clone() (*File, error) {
	c := &File{storage: new(scratch.File), next: headerSize, foreign: f.foreign}
	if _, err := f.WriteTo(io.NewOffsetWriter(c.storage, 0)); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// Close drops the file, unless it is complete and has a name.
func (f *File) Close() { f.storage.Close() }
