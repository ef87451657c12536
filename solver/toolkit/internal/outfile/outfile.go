// Package outfile writes EPANET's binary output file, and reads its periods back for the report.
//
// The file is made of 4-byte words and fixed-width text: a prologue that
// describes the network, the pumps' energy use, the results of each report
// time, and an epilogue that ends with the magic number.
package outfile

import (
	"bufio"
	"io"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/toolkit/internal/scratch"
)

const bufferSize = 32 << 10

// File is an output file in the making.
type File struct {
	// Period is filled by the caller before each Append.
	Period *Period

	storage             *scratch.File
	out                 *bufio.Writer
	energyAt, periodsAt int64
	periods             int
	summary             *summary // nil for a time series
}

// Create writes the prologue to empty storage, and leaves room for the energy use.
// Failures to write show at Append or Finish.
func Create(storage *scratch.File, net *inp.Network, extras Extras) *File {
	f := &File{Period: newPeriod(net), storage: storage}
	f.out = bufio.NewWriterSize(io.NewOffsetWriter(storage, 0), bufferSize)
	f.energyAt = writePrologue(f.out, net, extras)
	room := (&Energy{Pumps: make([]Pump, epanet.Count(net).Pumps)}).encode()
	f.out.Write(room)
	f.periodsAt = f.energyAt + int64(len(room))
	if net.Times.Statistic != inp.Series {
		f.summary = newSummary(net.Times.Statistic, f.Period)
	}
	return f
}

// Periods returns the number of report times so far. A finished summary over time counts as one.
func (f *File) Periods() int { return f.periods }

// Append adds Period as the results of the next report time.
func (f *File) Append() error {
	f.periods++
	if f.summary != nil {
		f.summary.add(f.Period)
		return nil
	}
	_, err := f.out.Write(epanet.Bytes(f.Period.words))
	return err
}

// Epilogue is what only the end of a run can tell.
type Epilogue struct {
	Energy *Energy
	// The mass per hour that reacted in the water, at the walls and in tanks, and that sources added.
	Rates   [4]float64
	Warning int
}

// Finish completes the file and gives it its name. With a summary over time, it leaves that in Period.
func (f *File) Finish(end Epilogue) error {
	if f.summary != nil {
		f.summary.result(f.Period, f.periods)
		f.out.Write(epanet.Bytes(f.Period.words))
		f.periods = 1
	}
	if err := f.out.Flush(); err != nil {
		return err
	}
	if _, err := f.storage.WriteAt(end.Energy.encode(), f.energyAt); err != nil {
		return err
	}
	tail := appendWords(nil, narrow(end.Rates[:]...)...)
	tail = appendWords(tail, int32(f.periods), int32(end.Warning), epanet.Magic)
	f.out.Write(tail)
	if err := f.out.Flush(); err != nil {
		return err
	}
	return f.storage.Publish()
}

// Close drops the file, unless it is finished and has a name.
func (f *File) Close() { f.storage.Close() }

func (f *File) periodAt(number int) int64 {
	return f.periodsAt + int64(number)*int64(4*len(f.Period.words))
}

// Read fills Period with the results of a report time of a finished file, counted from 0.
func (f *File) Read(number int) error {
	_, err := f.storage.ReadAt(epanet.Bytes(f.Period.words), f.periodAt(number))
	return err
}

func appendWords[T int32 | float32](data []byte, words ...T) []byte {
	return append(data, epanet.Bytes(words)...)
}

func narrow(values ...float64) []float32 {
	words := make([]float32, len(values))
	for i, x := range values {
		words[i] = float32(x)
	}
	return words
}
