//go:build cgo

// Libepanet2 is the engine inside libepanet2.so. Built as a shared object, it
// exports one function, which converts the arguments of a toolkit call and
// hands them to package toolkit. The C files in front/ export the toolkit
// interface itself, and `make lib` joins the two.
package main

/*
#cgo CFLAGS: -I${SRCDIR}/front
#include "call.h"
*/
import "C"

import (
	"fmt"
	"os"
	"runtime/cgo"
	"runtime/debug"
	"unsafe"

	"pipewright/solver/toolkit"
)

func main() {}

// A signal handler that the host installs without SA_ONSTACK runs on the stack of
// the call, and Go keeps only a few hundred bytes spare there. A frame of just over
// 64 kB makes the stack 128 kB, and fills too much of it for the collector to shrink it.
const stackReserve = 66 << 10

//export pipewright_call
func pipewright_call(shared *C.shared_project, operation C.int, list *C.argument, count C.int) C.int {
	if count < 0 { // never, so the frame is there but is not cleared
		var frame [stackReserve]byte
		return C.int(first(&frame))
	}
	return serve(shared, operation, list, count)
}

//go:noinline
func first(frame *[stackReserve]byte) byte { return frame[0] }

func serve(shared *C.shared_project, operation C.int, list *C.argument, count C.int) (code C.int) {
	defer func() {
		if fault := recover(); fault != nil {
			fmt.Fprintf(os.Stderr, "libepanet2: internal error, please report it: %v\n%s", fault, debug.Stack())
			code = C.int(errInternal)
		}
	}()
	c := call{arguments: unsafe.Slice(list, count), shared: shared}
	if !checksOwnPointers(operation) && c.hasNullPointer() {
		return C.int(errNullPointer)
	}
	if shared == nil {
		return C.int(toolkit.CodeOf(c.withoutProject(operation)))
	}
	c.host = projectOf(shared)
	p := c.host.Project
	if shared.waiting != 0 {
		collectWrites(p, shared)
	}
	return C.int(toolkit.CodeOf(operations[operation](p, c)))
}

// hostedProject is a project with what only the C interface knows of it.
type hostedProject struct {
	*toolkit.Project
	premises map[premiseKey]numberedPremise // as they were last set
	stepping bool                           // the hydraulic solver is known to be open
}

// projectOf returns the project behind a handle, making it at the first call in this process.
func projectOf(shared *C.shared_project) *hostedProject {
	if shared.project != 0 {
		return *(**hostedProject)(unsafe.Pointer(&shared.address)) // the handle keeps it alive
	}
	p := new(toolkit.Project)
	if shared.address != 0 {
		// The parent's runtime is dead, but its heap is still mapped, and laid out as ours is.
		if copied, err := (*(**hostedProject)(unsafe.Pointer(&shared.address))).Clone(true); err == nil {
			p = copied
		} else {
			fmt.Fprintf(os.Stderr, "libepanet2: a project could not follow the fork, so open it again in the child: %v\n", err)
		}
	}
	forwardReport(p, shared)
	host := &hostedProject{Project: p}
	shared.project, shared.address = C.uintptr_t(cgo.NewHandle(host)), C.uintptr_t(uintptr(unsafe.Pointer(host)))
	return host
}

// withoutProject serves the calls that need no project. For any other the
// handle was bad, and a closed project clears the outputs.
func (c call) withoutProject(operation C.int) error {
	switch operation {
	case C.op_runproject, C.op_init, C.op_open, C.op_openX, C.op_close, C.op_setreportcallback, C.op_setreportcallbackuserdata:
		return nil
	}
	c.host = &hostedProject{Project: new(toolkit.Project)}
	return operations[operation](c.host.Project, c)
}
