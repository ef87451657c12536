package optimize

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"pipewright/internal/cli"
	"pipewright/internal/evaluate"
	"pipewright/internal/planning"
	"pipewright/internal/problem"
	"pipewright/internal/search"
	"pipewright/internal/suggest"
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

// specialist is an optimiser that the default method uses for the problems it fits.
type specialist struct {
	fits     func(*problem.Problem) bool
	optimise evaluate.Optimiser
}

// flagSet is flags that only some methods use. Read puts those that are set into the problem before it is compiled.
type flagSet struct {
	flags func() []cli.Flag
	read  func(*cli.Context, *problem.Spec) error
}

// The files methods_*.go add to these tables when the package starts.
var (
	methods = []method{
		{name: defaultMethod, summary: "the search that suits the problem", optimise: optimiseByDefault},
		{name: "ga", summary: "a genetic algorithm, for one objective", optimise: planning.Searching(search.Genetic), forFronts: "nsga2"},
		{name: "nsga2", summary: "NSGA-II, for a front", optimise: planning.Searching(search.NSGA2)},
		{name: "anneal", summary: "annealing with a tabu list, for one objective", optimise: planning.Searching(search.Anneal), forFronts: "archive-anneal"},
		{name: "archive-anneal", summary: "annealing with a clustered archive, for a front", optimise: planning.Searching(search.ArchiveAnneal)},
	}
	specialists []specialist
	flagSets    []flagSet
)

const defaultMethod = "default"

func optimiseByDefault(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	for _, s := range specialists {
		if s.fits(p) {
			return s.optimise(ctx, p, options)
		}
	}
	return planning.Searching(search.Default)(ctx, p, options)
}

func methodFlags() []cli.Flag {
	flags := []cli.Flag{&cli.StringFlag{Name: "method", DefaultText: defaultMethod, Usage: "optimise by `METHOD`, from the list above"}}
	for _, set := range flagSets {
		flags = append(flags, set.flags()...)
	}
	return flags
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
