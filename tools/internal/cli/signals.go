package cli

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"pipewright/internal/atomicfile"
)

// echoTime is how soon after a Ctrl-C another is taken for a copy of it.
const echoTime = 500 * time.Millisecond

// interrupts decides what Ctrl-C means at each point of a run. Any other signal, and a second Ctrl-C, end it.
type interrupts struct {
	cancel   context.CancelFunc // nil unless the tool is Interruptible
	atPrompt bool               // a person runs the tool, so Ctrl-C reaches every tool of the pipeline

	awaiting atomic.Bool // nothing has come from standard input yet
	working  atomic.Bool // the input is read and the output is open
	deferred atomic.Bool // a Ctrl-C was left to the tool upstream
}

// watch handles signals for the life of the process.
func (i *interrupts) watch() {
	// A closed pipe then shows as a write error, and unfinished files are cleaned up.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as nohup leaves it
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		received := <-signals
		if received == os.Interrupt && i.absorb() {
			received = nextAfterEchoes(signals, echoTime)
		}
		atomicfile.DiscardAll()
		os.Exit(statusSignalled + int(received.(syscall.Signal)))
	}()
}

// nextAfterEchoes waits for a signal that is more than a copy of the first Ctrl-C. Programs such
// as timeout and sudo signal their child, which its process group tells as well.
func nextAfterEchoes(signals <-chan os.Signal, within time.Duration) os.Signal {
	first := time.Now()
	for {
		received := <-signals
		if received != os.Interrupt || time.Since(first) >= within {
			return received
		}
	}
}

// absorb takes the first Ctrl-C, and reports whether the run goes on.
func (i *interrupts) absorb() bool {
	switch {
	case i.cancel != nil && i.working.Load():
		i.cancel()
	case i.cancel == nil && i.atPrompt && i.awaiting.Load():
		// In `optimize | pareto | json2inp`, the best designs so far are about to arrive.
		i.deferred.Store(true)
	default:
		return false
	}
	return true
}
