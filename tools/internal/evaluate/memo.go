package evaluate

const memoSize = 1 << 14

// remembered is the result of a state for the designs that agree in all that bears on it.
type remembered struct {
	key uint64
	stateResult
}

// memoSlot is the place of one result in the memo. The zero value is none.
type memoSlot struct {
	key   uint64
	entry *remembered
}

// memoSlot returns the place for a design in a state, after so many passes of recheck.
// Events on the lanes have none, so that a design stays in the lane of its ordinary run.
func (e *Evaluator) memoSlot(x []int, s, passes int) memoSlot {
	state := &e.states[s]
	if e.memo == nil || state.route == onEventLanes && passes == 0 {
		return memoSlot{}
	}
	key := hash(hash(uint64(s)<<32|uint64(passes)<<60, x, state.built), x, state.operated) | 1
	return memoSlot{key, &e.memo[key>>1%memoSize]}
}

// recall fills in the result if the slot holds it.
func (m memoSlot) recall(result *stateResult) bool {
	if m.entry == nil || m.entry.key != m.key {
		return false
	}
	*result = m.entry.stateResult
	return true
}

func (m memoSlot) keep(result *stateResult) {
	if m.entry != nil {
		*m.entry = remembered{m.key, *result}
	}
}

// hash mixes the values of some variables into a key.
func hash(key uint64, x, variables []int) uint64 {
	for _, v := range variables {
		key = (key ^ uint64(x[v]+1)) * 0x9e3779b97f4a7c15
		key ^= key >> 29
	}
	return key
}
