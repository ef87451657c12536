package suggest

import "testing"

func TestClosest(t *testing.T) {
	candidates := []string{"J1", "J09", "Lake", "6", "robustness", "resilience"}
	for word, want := range map[string]string{
		"J9": "J09", "LAKE": "Lake", "Lkae": "Lake", "robustnes": "robustness", "j1": "J1",
		"J1\u00a0": "J1", "6.0": "6", "6e0": "6", "cost": "", "7": "", "": "",
	} {
		if got := Closest(word, candidates); got != want {
			t.Errorf("Closest(%q) = %q, want %q", word, got, want)
		}
	}
	if got := Hint("J9", candidates) + Hint("cost", candidates); got != ` (did you mean "J09"?)` {
		t.Errorf("hints: %s", got)
	}
}
