package optimize

import (
	"fmt"
	"math"
	"time"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/search"
	"pipewright/tools/internal/stream"
)

// showProgress reports on a long run: in one line that is kept up to date on a
// terminal, and else in a line now and then. It returns what erases that line.
func (j *job) showProgress() (erase func()) {
	if j.Bool("quiet") {
		return func() {}
	}
	const firstShown, firstLogged, longestSilence = time.Second, 10 * time.Second, 5 * time.Minute
	onTerminal, began, width := cli.IsTerminal(j.Stderr), time.Now(), 0
	due := firstLogged
	if onTerminal {
		due = firstShown
	}
	var evaluations int64 // of the parts of the run that have reported
	byPart := map[string]int64{}
	j.options.Progress = func(progress search.Progress) {
		evaluations += progress.Evaluations - byPart[progress.Part]
		byPart[progress.Part] = progress.Evaluations
		elapsed := time.Since(began)
		if elapsed < due {
			return
		}
		line := fmt.Sprintf("%.0f%%, %s, %s%s", 100*progress.Done, elapsed.Round(time.Second),
			counted(evaluations, "evaluation"), j.describeBest(progress.Best))
		if !onTerminal {
			due = elapsed + min(elapsed/2, longestSilence)
			j.Logf("%s", line)
			return
		}
		fmt.Fprintf(j.Stderr, "\r%-*s", width, line)
		width = max(width, len(line))
	}
	return func() {
		if width > 0 {
			fmt.Fprintf(j.Stderr, "\r%*s\r", width, "")
		}
	}
}

func (j *job) describeBest(best []search.Candidate) string {
	if len(best) == 0 {
		return ""
	}
	if !best[0].Feasible() {
		return ": nothing feasible yet"
	}
	objective := j.problem.Spec.Objectives[0]
	value := minimand(objective, best[0].Objectives[0])
	text := fmt.Sprintf(": best %s %s", objective, stream.Fixed{Value: value, Decimals: decimalsFor(math.Abs(value))})
	if len(best) > 1 {
		text += fmt.Sprintf(", %d on the front", len(best))
	}
	return text
}
