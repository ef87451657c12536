package sample

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// maxShards is beyond the job arrays of any scheduler.
const maxShards = 1 << 22

// Shard is part Index, counted from 0, of a study cut into Count. The zero value is the whole.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || count == 0 {
		return Shard{}, fmt.Errorf("%q is not of the form I/N, as in 0/8 for the first of eight", text)
	}
	shard := Shard{index, count}
	return shard, shard.Check()
}

// Check refuses a shard that is not part of its study.
func (s Shard) Check() error {
	switch {
	case s == Shard{}:
	case s.Count < 1 || s.Count > maxShards:
		return fmt.Errorf("shard %s: a study has from 1 to %d shards", s, maxShards)
	case s.Index < 0 || s.Index >= s.Count:
		return fmt.Errorf("shard %s: shards are counted from 0 to %d", s, s.Count-1)
	}
	return nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Range returns the shard's samples, from first up to but not including end.
func (s Shard) Range(samples int64) (first, end int64) {
	if s.Count == 0 {
		return 0, samples
	}
	edge := func(index int) int64 {
		high, low := bits.Mul64(uint64(samples), uint64(index))
		quotient, _ := bits.Div64(high, low, uint64(s.Count))
		return int64(quotient)
	}
	return edge(s.Index), edge(s.Index + 1)
}
