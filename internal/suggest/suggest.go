// Package suggest finds the word that a user probably meant.
package suggest

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// longestWord bounds the work spent on text that is no mistyped name.
const longestWord = 100

// Closest returns the candidate nearest to word, or "" if none is near.
// Letter case and invisible characters are free; otherwise a third of the word, and at most three
// letters, may be wrong, missing, extra or swapped.
func Closest(word string, candidates []string) string {
	return ClosestOf(word, slices.Values(candidates))
}

// ClosestOf is [Closest] over a sequence, whose order does not matter.
func ClosestOf(word string, candidates iter.Seq[string]) string {
	if len(word) > longestWord {
		return ""
	}
	folded := fold(word)
	allowed := min(3, (len(folded)+1)/3)
	best, bestScore := "", 2*allowed+1
	number, notNumber := strconv.ParseFloat(word, 64)
	for candidate := range candidates {
		if candidate == word || len(candidate) > 2*longestWord {
			continue
		}
		other := fold(candidate)
		if notNumber == nil && isNumber(other, number) {
			other = folded // a spreadsheet turns the ID 6 into 6.0
		}
		if max(len(other)-len(folded), len(folded)-len(other)) > allowed {
			continue
		}
		score := 2 * distance(folded, other)
		if score > 0 && withoutFillers(folded) == withoutFillers(other) {
			score = 1 // J9 is nearer to J09 and J-9 than to J1
		}
		if score < bestScore || score == bestScore && candidate < best {
			best, bestScore = candidate, score
		}
	}
	return best
}

// Hint returns ` (did you mean "x"?)` for the closest candidate, or "".
func Hint(word string, candidates []string) string { return HintOf(word, slices.Values(candidates)) }

// HintOf is [Hint] over a sequence, such as the keys of a map.
func HintOf(word string, candidates iter.Seq[string]) string {
	if closest := ClosestOf(word, candidates); closest != "" {
		return fmt.Sprintf(" (did you mean %q?)", closest)
	}
	return ""
}

func isNumber(word string, number float64) bool {
	value, err := strconv.ParseFloat(word, 64)
	return err == nil && value == number
}

// fold drops letter case, and the characters that pasting leaves unseen, such as a no-break space.
func fold(word string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, word)
}

// withoutFillers drops separators and the leading zeros of numbers.
func withoutFillers(word string) string {
	inNumber := false
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' || r == '0' && !inNumber {
			return -1
		}
		inNumber = '0' <= r && r <= '9'
		return r
	}, word)
}

// distance counts the insertions, deletions, replacements and swaps of neighbours from a to b.
func distance(a, b string) int {
	var space [3 * 32]int
	rows := append(space[:0], make([]int, 3*(len(b)+1))...)
	older, previous, current := rows[:len(b)+1], rows[len(b)+1:2*len(b)+2], rows[2*len(b)+2:]
	for j := range previous {
		previous[j] = j
	}
	for i := range len(a) {
		current[0] = i + 1
		for j := range len(b) {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			current[j+1] = min(replace, previous[j+1]+1, current[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				current[j+1] = min(current[j+1], older[j-1]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}
