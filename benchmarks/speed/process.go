package main

import (
	"bytes"
	"fmt"
	"log"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"pipewright/internal/isa"
)

// tool returns a command of ours that writes to nowhere.
func tool(name string, args ...string) *exec.Cmd {
	return exec.Command(filepath.Join(*bin, name), args...)
}

func helper(name string, args ...string) *exec.Cmd {
	return exec.Command(filepath.Join(*work, name), args...)
}

// onOneCore keeps even the garbage collector of a command from a second core.
func onOneCore(command *exec.Cmd) *exec.Cmd {
	command.Env = append(command.Environ(), "GOMAXPROCS=1")
	return command
}

func withKernel(set isa.Set, command *exec.Cmd) *exec.Cmd {
	command.Env = append(command.Environ(), isa.Variable+"="+set.String())
	return command
}

// processorTime runs a command and returns the seconds for which it kept a processor busy.
func processorTime(command *exec.Cmd) float64 {
	run(command)
	return (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
}

// printedBy runs a command and returns the first number that it prints.
func printedBy(command *exec.Cmd) (number float64) {
	var printed bytes.Buffer
	command.Stdout = &printed
	run(command)
	must(fmt.Fscan(&printed, &number))
	return number
}

// run returns the seconds that a pipeline of commands takes.
func run(commands ...*exec.Cmd) float64 {
	messages := make([]bytes.Buffer, len(commands))
	for i, command := range commands {
		if command.Stderr = &messages[i]; i > 0 {
			command.Stdin = must(commands[i-1].StdoutPipe())
		}
	}
	start := time.Now()
	for _, command := range commands {
		check(command.Start())
	}
	for i := len(commands) - 1; i >= 0; i-- {
		if err := commands[i].Wait(); err != nil {
			log.Fatalf("%v: %v\n%s", commands[i].Args, err, &messages[i])
		}
	}
	return time.Since(start).Seconds()
}

// toolkitLoop returns the side of EPANET for solves, or nil without its library.
func toolkitLoop(m model, designs ...string) side {
	if library == "" {
		return nil
	}
	loop := func(solves int) float64 {
		return printedBy(helper("toolkit-loop",
			append([]string{library, m.path, strconv.Itoa(solves)}, designs...)...)) / 1e6
	}
	solves := max(poolSize, int(turn.Seconds()/loop(100)))
	return func() float64 { return loop(solves) }
}
