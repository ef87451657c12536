package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"pipewright/inp"
)

// SolverFlags are read by [Context.Override].
func SolverFlags() []Flag {
	return []Flag{
		&Float64Flag{Name: "accuracy", DefaultText: "the file's", Usage: "converge to a relative flow change of `X`"},
		&IntFlag{Name: "trials", DefaultText: "the file's", Usage: "allow `N` iterations a solve"},
		&StringFlag{
			Name: "duration", DefaultText: "the file's",
			Usage: "simulate for `TIME`: hours, h:mm, or 90s, 30m, 24h, 7d",
		},
		&Float64Flag{
			Name: "demand-multiplier", DefaultText: "the file's",
			Usage: "multiply every demand by `X`, in place of the file's multiplier",
		},
	}
}

// Override applies the [SolverFlags] to the network.
func (c *Context) Override(net *inp.Network) (err error) {
	if c.IsSet("accuracy") {
		net.Options.Accuracy = c.Float64("accuracy")
		if net.Options.Accuracy <= 0 {
			return Usagef("--accuracy must be above zero")
		}
	}
	if c.IsSet("trials") {
		net.Options.Trials = c.Int("trials")
		if net.Options.Trials < 1 {
			return Usagef("--trials must be at least 1")
		}
	}
	if c.IsSet("demand-multiplier") {
		net.Options.DemandMultiplier = c.Float64("demand-multiplier")
		if net.Options.DemandMultiplier <= 0 {
			return Usagef("--demand-multiplier must be above zero")
		}
	}
	if c.IsSet("duration") {
		net.Times.Duration, err = c.Seconds("duration")
	}
	return err
}

// Seconds reads a string flag that holds a simulated time.
func (c *Context) Seconds(flag string) (int64, error) {
	seconds, err := ParseSeconds(c.String(flag))
	if err != nil {
		return 0, Usagef("%s: %w", dashed(flag), err)
	}
	return seconds, nil
}

// Elapsed reads a flag that names a moment of a run, and returns the seconds since its start.
// A bare time is elapsed time. One with AM or PM is the first at which the model's clock shows it.
func (c *Context) Elapsed(flag string, times inp.Times) (int64, error) {
	text := strings.ToUpper(strings.TrimSpace(c.String(flag)))
	if !strings.HasSuffix(text, "AM") && !strings.HasSuffix(text, "PM") {
		return c.Seconds(flag)
	}
	number, half := strings.TrimSpace(text[:len(text)-2]), text[len(text)-2:]
	clock, err := inp.ParseTime(number + " " + half)
	if err != nil {
		return 0, Usagef("%s: %q is not a time of day such as 6PM or 6:30AM", dashed(flag), c.String(flag))
	}
	return (clock - times.StartClock%day + day) % day, nil
}

const day = 24 * 3600

// Clock returns the time of day, such as "6:30 PM", that a model's clock shows so many seconds into a run.
func Clock(startClock, elapsed int64) string {
	return time.Unix((startClock+elapsed)%day, 0).UTC().Format("3:04 PM")
}

// Moment gives a time since the start of a run, and beside it the time of day.
func Moment(startClock, elapsed int64) string {
	return fmt.Sprintf("%s (%s)", inp.FormatTime(elapsed), Clock(startClock, elapsed))
}

// ParseSeconds reads a simulated time: decimal hours as in an .inp file, h:mm[:ss], or a number with s, m, h or d.
func ParseSeconds(text string) (int64, error) {
	const century = 100 * 366 * 86400
	number := strings.TrimRight(strings.ToLower(text), "abcdefghijklmnopqrstuvwxyz")
	unit := map[string]float64{
		"s": 1, "sec": 1, "seconds": 1, "m": 60, "min": 60, "minutes": 60,
		"": 3600, "h": 3600, "hour": 3600, "hours": 3600, "d": 86400, "day": 86400, "days": 86400,
	}[strings.ToLower(text)[len(number):]]
	seconds := 0.0
	for part := range strings.SplitSeq(number, ":") {
		x, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		seconds += x * unit
		if err != nil || unit < 1 || !(x >= 0 && seconds <= century) {
			return 0, fmt.Errorf("%q is not a time such as 24, 6:30, 90s, 30m, 24h or 7d", text)
		}
		unit /= 60
	}
	return int64(math.Round(seconds)), nil
}
