package idindex

import (
	"strconv"
	"testing"
)

func TestFindsEveryIDAndNoOther(t *testing.T) {
	for _, size := range []int{0, 1, 2, 3, 255, 256, 100_000} {
		x := Of(size, strconv.Itoa)
		for want := range 2*size + 1 {
			if got, found := x.Find(strconv.Itoa(want)); found != (want < size) || found && got != want {
				t.Fatalf("among %d IDs, %d is at %d, found %v", size, want, got, found)
			}
		}
	}
}

func TestTheFirstOfEqualIDsCounts(t *testing.T) {
	x := New(2, func(int) string { return "twin" })
	first, second := x.Add("twin", 0), x.Add("twin", 1)
	if position, _ := x.Find("twin"); !first || second || position != 0 {
		t.Errorf("added %v and %v, found at %d", first, second, position)
	}
}
