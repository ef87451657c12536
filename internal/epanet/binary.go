package epanet

import (
	"errors"
	"math"
	"unsafe"

	"pipewright/inp"
)

// CheckDuration refuses a run whose times do not fit the words of a binary file.
func CheckDuration(net *inp.Network) error {
	if net.Times.Duration > math.MaxInt32 {
		return errors.New("its format cannot hold a duration of more than 68 years")
	}
	return nil
}

// Bytes returns the memory of words. EPANET's binary files are in the byte
// order of the machine, so this is also how they are stored.
func Bytes[T int32 | float32](words []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 4*len(words))
}

// Columns cuts consecutive columns of one length from the front of words, and returns the rest.
func Columns(words []float32, length int, columns ...*[]float32) []float32 {
	for _, column := range columns {
		*column, words = words[:length:length], words[length:]
	}
	return words
}
