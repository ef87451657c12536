// Package glpk asks GLPK's glpsol for the optimum of a program, so that tests
// and benchmarks have a second opinion. No tool depends on it.
package glpk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"

	"pipewright/tools/internal/method/lp"
)

// ErrMissing reports that glpsol is not on the path.
var ErrMissing = errors.New("glpsol is not installed (Debian: glpk-utils)")

// The status line of a solution file gives primal and dual feasibility, and the cost.
var statusLine = regexp.MustCompile(`(?m)^s bas \d+ \d+ (\w) (\w) (\S+)`)

// Optimum returns the least cost of p by the simplex method, or lp.ErrInfeasible or lp.ErrUnbounded.
func Optimum(ctx context.Context, p *lp.Program) (float64, error) {
	glpsol, err := exec.LookPath("glpsol")
	if err != nil {
		return 0, ErrMissing
	}
	folder, err := os.MkdirTemp("", "glpk")
	if err != nil {
		return 0, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	model, solution := filepath.Join(folder, "model"), filepath.Join(folder, "solution")
	if err := os.WriteFile(model, format(p), 0o600); err != nil {
		return 0, err
	}
	log, err := exec.CommandContext(ctx, glpsol, "--glp", model, "--nopresol", "--write", solution).CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("glpsol: %w\n%s", err, log)
	}
	answer, err := os.ReadFile(solution)
	if err != nil {
		return 0, err
	}
	switch status := statusLine.FindStringSubmatch(string(answer)); {
	case status == nil:
	case status[1] == "n":
		return 0, lp.ErrInfeasible
	case status[1] == "f" && status[2] == "n":
		return 0, lp.ErrUnbounded
	case status[1] == "f" && status[2] == "f":
		return strconv.ParseFloat(status[3], 64)
	}
	return 0, fmt.Errorf("glpsol gave no verdict:\n%s", log)
}

// format writes p in GLPK's own format. A row that only says x ≥ 0 becomes a
// bound, which is much less work for the simplex method.
func format(p *lp.Program) []byte {
	var body bytes.Buffer
	kinds := make([]string, len(p.Costs()))
	rows, entries := 0, 0
	for i := range p.Rows() {
		terms, bound := p.Row(i)
		if len(terms) == 1 && terms[0].Coefficient < 0 && bound == 0 {
			kinds[terms[0].Variable] = "l 0"
			continue
		}
		rows, entries = rows+1, entries+len(terms)
		fmt.Fprintf(&body, "i %d u %v\n", rows, bound)
		for _, t := range terms {
			fmt.Fprintf(&body, "a %d %d %v\n", rows, t.Variable+1, t.Coefficient)
		}
	}
	for j, cost := range p.Costs() {
		if kinds[j] == "" {
			kinds[j] = "f"
		}
		fmt.Fprintf(&body, "j %d %s\na 0 %d %v\n", j+1, kinds[j], j+1, cost)
	}
	return fmt.Appendf(nil, "p lp min %d %d %d\n%se\n", rows, len(kinds), entries, body.Bytes())
}
