package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pipewright/internal/suggest"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/method/backup"
	"pipewright/tools/internal/method/planning"
	"pipewright/tools/internal/method/reinforcement"
	"pipewright/tools/internal/method/scheduling"
	"pipewright/tools/internal/method/sizing"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/method/uncertainty"
	"pipewright/tools/internal/method/village"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// method is a choice of --method.
type method struct {
	name, summary string
	optimise      evaluate.Optimiser
	// direct marks a method that builds its designs itself and not as vectors. It checks for itself what the problem lacks.
	direct bool
	// forFronts names the method to use in place of one that takes a single objective.
	forFronts string
}

const defaultMethod = "default"

var methods = []method{
	{name: defaultMethod, summary: "the search that suits the problem", optimise: optimiseByDefault},
	{name: "reinforce", summary: "builds up from the network as it is; the default where most pipes may stay", optimise: reinforcement.Optimise},
	{name: "schedule", summary: "dynamic programming and annealing of schedules, settings and trigger levels", optimise: scheduling.Optimise},
	{name: "ga", summary: "a genetic algorithm, for one objective", optimise: planning.Searching(search.Genetic), forFronts: "nsga2"},
	{name: "nsga2", summary: "NSGA-II, for a front", optimise: planning.Searching(search.NSGA2)},
	{name: "anneal", summary: "annealing with a tabu list, for one objective", optimise: planning.Searching(search.Anneal), forFronts: "archive-anneal"},
	{name: "archive-anneal", summary: "annealing with a clustered archive, for a front", optimise: planning.Searching(search.ArchiveAnneal)},

	{name: "margins", summary: "a safety margin on every uncertain input, found by bisection", optimise: uncertainty.Margins(optimiseByDefault, false)},
	{name: "key-margins", summary: "the same on the significant inputs only", optimise: uncertainty.Margins(optimiseByDefault, true)},
	{name: "integration", summary: "each head's mean and deviation by quadrature, in place of samples", optimise: uncertainty.Integration(optimiseByDefault)},
	{name: "rccga", summary: "a genetic algorithm that averages a few samples over each design's age", optimise: uncertainty.RCCGA(optimiseByDefault)},
	{name: "rnsga2", summary: "NSGA-II that does the same, for a front", optimise: uncertainty.RNSGA2(optimiseByDefault)},

	exactMethod("village", "a gravity-fed tree with intermittent faucets, by a robust linear program", village.Robust),
	exactMethod("village-nominal", "the same by the deterministic program, with no protection", village.Deterministic),
	exactMethod("backup", "two trees that survive any one pipe's failure, by one linear program", backup.Uncorrelated),
	exactMethod("backup-ellipsoid", "the same for correlated demands, by a genetic algorithm", backup.Correlated),
}

// optimiseByDefault schedules operation, reinforces an existing network, and sizes a new one if it can model it.
// All else goes to the general search.
func optimiseByDefault(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	if scheduling.Suits(p) {
		return scheduling.Optimise(ctx, p, options)
	}
	if reinforcement.Suits(p) && !isSmallAndSteady(p) {
		return reinforcement.Optimise(ctx, p, options)
	}
	return sizing.Before(planning.Searching(search.Default))(ctx, p, options)
}

// isSmallAndSteady reports whether the sizing search can cover all the designs of a problem. Its fronts are then the finer.
func isSmallAndSteady(p *problem.Problem) bool {
	const fewPipes = 40
	isPeriod := func(s problem.State) bool { return s.Duration > 0 }
	return len(p.Variables) <= fewPipes && !slices.ContainsFunc(p.States, isPeriod) && sizing.Fits(p)
}

// exactMethod gives an infeasible program the exit status of no feasible design.
func exactMethod(name, summary string, optimise evaluate.Optimiser) method {
	return method{name: name, summary: summary, direct: true,
		optimise: func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
			outcome, err := optimise(ctx, p, options)
			if errors.Is(err, split.ErrNoDesign) {
				err = cli.Unmetf("%w", err)
			}
			return outcome, err
		},
	}
}

func methodFlags() []cli.Flag {
	choice := &cli.StringFlag{Name: "method", DefaultText: defaultMethod, Usage: "optimise by `METHOD`, from the list above"}
	return slices.Concat([]cli.Flag{choice}, treatmentFlags(), villageFlags(), backupFlags())
}

func describeMethods() string {
	var text strings.Builder
	text.WriteString("Methods:")
	for _, m := range methods {
		fmt.Fprintf(&text, "\n  %-15s %s", m.name, m.summary)
	}
	return text.String()
}

func (j *job) chooseMethod() error {
	spec := j.problem.Spec
	name := cmp.Or(j.String("method"), spec.Search.Method, defaultMethod)
	bare := strings.NewReplacer("-", "", "_", "", "ii", "2")
	same := func(a, b string) bool { return bare.Replace(strings.ToLower(a)) == bare.Replace(strings.ToLower(b)) }
	if same(name, defaultMethod) {
		name = cmp.Or(spec.ExactMethod(), name)
	}
	if at := slices.IndexFunc(methods, func(m method) bool { return same(m.name, name) }); at >= 0 {
		j.method = methods[at]
		return nil
	}
	var names []string
	for _, m := range methods {
		names = append(names, m.name)
	}
	help := cmp.Or(suggest.Hint(name, names), ": choose from "+strings.Join(names, ", "))
	if j.IsSet("method") {
		return cli.Usagef("unknown method %q%s", name, help)
	}
	return spec.Errorf("search.method", "unknown method %q%s", name, help)
}

// checkProblem refuses a problem that leaves a search nothing to choose or nothing to respect.
func (j *job) checkProblem() error {
	switch p := j.problem; {
	case j.method.direct:
	case j.method.forFronts != "" && len(p.Spec.Objectives) > 1:
		return cli.Usagef("the method %s takes one objective, not %d: use --method %s", j.method.name, len(p.Spec.Objectives), j.method.forFronts)
	case len(p.Variables) == 0:
		return cli.Usagef("there is nothing to decide: give --catalog, or a problem file with [[pipes]]")
	case !p.HasLimits():
		return cli.Usagef("there are no limits: give --min-pressure, --max-pressure, --max-velocity or --limits")
	}
	return nil
}
