package search

// mix is the finaliser of SplitMix64 (Steele, Lea and Flood 2014).
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Hash returns a key for a vector, which is never zero.
func Hash(vector []int) uint64 {
	var sum uint64
	for i, value := range vector {
		sum += mix(uint64(i)<<32 | uint64(value))
	}
	return sum | 1
}

const (
	minCacheSlots = 1 << 10
	maxCacheSlots = 1 << 18
)

// cache remembers scores in a table of fixed size, where a new score replaces
// what held its slot. It decides what a budget buys, so checkpoints hold it.
type cache struct {
	Keys   []uint64
	Values []float64 // for each slot, the violation and then the objectives
}

func newCache(objectives int, evaluations int64) cache {
	slots := minCacheSlots
	for slots < maxCacheSlots && int64(slots/4) < evaluations {
		slots *= 2
	}
	return cache{make([]uint64, slots), make([]float64, slots*(1+objectives))}
}

func (c *cache) slot(key uint64, objectives int) (*uint64, []float64) {
	i := int(key>>32) & (len(c.Keys) - 1)
	return &c.Keys[i], c.Values[i*(1+objectives):][:1+objectives]
}

// find fills score and returns true if the key is known.
func (c *cache) find(key uint64, score *Score) bool {
	held, values := c.slot(key, len(score.Objectives))
	if *held != key {
		return false
	}
	score.Violation = values[0]
	copy(score.Objectives, values[1:])
	return true
}

func (c *cache) store(key uint64, score Score) {
	held, values := c.slot(key, len(score.Objectives))
	*held, values[0] = key, score.Violation
	copy(values[1:], score.Objectives)
}
