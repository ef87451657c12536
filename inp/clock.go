package inp

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	secondsPerHour = 3600
	secondsPerDay  = 24 * secondsPerHour
	longestTime    = 1000 * 365 * secondsPerDay
)

// ParseTime returns the seconds in a time as an input file writes it: decimal
// hours, "1:30" or "1:30:15", a number with SECONDS, MINUTES, HOURS or DAYS,
// or a time of day with AM or PM.
func ParseTime(text string) (int64, error) {
	value, unit, _ := strings.Cut(strings.TrimSpace(text), " ")
	seconds, _, err := parseSeconds(value, strings.TrimSpace(unit))
	return int64(math.Round(seconds)), err
}

// FormatTime returns seconds as "26:30", or as "26:30:15" if they are no whole minutes.
func FormatTime(seconds int64) string {
	text := fmt.Sprintf("%d:%02d", seconds/secondsPerHour, seconds/60%60)
	if seconds%60 != 0 {
		text += fmt.Sprintf(":%02d", seconds%60)
	}
	return text
}

// parseSeconds reads a time and its unit, which may be empty. A 24-hour time
// with PM after it is irregular, but has only one meaning.
func parseSeconds(value, unit string) (seconds float64, irregular bool, err error) {
	parts := strings.Split(value, ":")
	var number float64
	for i, part := range parts {
		var ok bool
		switch number, ok = parseNumber(part); {
		case !ok && len(parts) == 1 && strings.Contains(part, ","):
			return 0, false, numberError(part)
		case !ok || i > 3 || i == 3 && number != 0 || number < 0:
			return 0, false, fmt.Errorf("%s is not a time: write hours as 1.5 or 1:30", quoted(value))
		}
		seconds += number * [...]float64{secondsPerHour, 60, 1, 0}[i] // some editors add a fourth part
	}
	const noon = 12 * secondsPerHour
	switch decimal := len(parts) == 1; {
	case unit == "" || stemIndex(unit, "HOU", "HR") >= 0:
	case decimal && startsWith(unit, "SEC"):
		seconds = number
	case decimal && startsWith(unit, "MIN"):
		seconds = number * 60
	case decimal && startsWith(unit, "DAY"):
		seconds = number * secondsPerDay
	case startsWith(unit, "AM") && seconds < noon+secondsPerHour:
		seconds = math.Mod(seconds, noon)
	case startsWith(unit, "PM") && seconds < secondsPerDay:
		irregular = seconds >= noon+secondsPerHour
		seconds = noon + math.Mod(seconds, noon)
	case stemIndex(unit, "AM", "PM") >= 0:
		return 0, false, fmt.Errorf("%s is not a time of day", quoted(value+" "+unit))
	default:
		return 0, false, fmt.Errorf("%s is not a time: a number takes SECONDS, MINUTES, HOURS, DAYS, AM or PM",
			quoted(value+" "+unit))
	}
	if seconds > longestTime {
		return 0, false, fmt.Errorf("%s is more than a thousand years", quoted(value))
	}
	return seconds, irregular, nil
}

// eventSeconds drops the fraction of a second from the time of a control or a
// rule, as EPANET does, but never a whole second through rounding error.
func eventSeconds(seconds float64) int64 { return int64(seconds + 1e-4) }

// formatEventTime writes the time of a control or a rule. EPANET turns 1:05
// into hours and back and arrives at 3,899 s; such times are written as decimal
// hours, rounded up, which every reader takes to the right second.
func formatEventTime(seconds int64) string {
	hours := float64(seconds/secondsPerHour) + float64(seconds/60%60)/60 + float64(seconds%60)/secondsPerHour
	if int64(hours*secondsPerHour) == seconds {
		return FormatTime(seconds)
	}
	return strconv.FormatFloat(hours+1e-6, 'f', 6, 64)
}
