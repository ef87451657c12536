// Package unchecked indexes slices without bounds checks. It is for inner loops whose indexes
// come from a plan made for slices of those lengths, where the checks are a third of the instructions.
package unchecked

import "unsafe"

// Array is the start of a slice.
type Array[T any] struct{ first *T }

// Of returns the array of a slice.
func Of[T any](slice []T) Array[T] { return Array[T]{unsafe.SliceData(slice)} }

// At returns element i, which must exist.
func (a Array[T]) At(i int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(a.first), uintptr(i)*unsafe.Sizeof(*a.first)))
}

// Four returns the four elements from i on, which must be within the capacity of the slice.
func (a Array[T]) Four(i int) *[4]T { return (*[4]T)(unsafe.Pointer(a.At(i))) }
