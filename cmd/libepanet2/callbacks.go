//go:build cgo

package main

/*
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include "call.h"

// A child forked inside a callback must not return into the runtime that it left behind.
static void refuse_forked(pid_t before) {
	if (getpid() == before) return;
	fputs("libepanet2: a process forked inside a callback cannot return from it; fork outside of callbacks\n", stderr);
	_exit(1);
}

static void tell_progress(progress_callback callback, char *message) {
	pid_t before = getpid();
	callback(message);
	refuse_forked(before);
}

static void tell_line(shared_project *project, const char *line) {
	pid_t before = getpid();
	if (project->on_line) project->on_line((void *)project->user_data, (void *)project->handle, line);
	refuse_forked(before);
}
*/
import "C"

import (
	"unsafe"

	"pipewright/solver/toolkit"
)

func withCString(text string, use func(*C.char)) {
	copied := C.CString(text)
	defer C.free(unsafe.Pointer(copied))
	use(copied)
}

// progress returns the callback at argument i, or nil.
func (c call) progress(i int) func(string) {
	callback := C.progress_callback(c.arguments[i].pointer)
	if callback == nil {
		return nil
	}
	return func(message string) { withCString(message, func(s *C.char) { C.tell_progress(callback, s) }) }
}

// forwardReport sends a project's report lines to the host's callback, if it has set one.
func forwardReport(p *toolkit.Project, shared *C.shared_project) {
	if shared.on_line == nil {
		p.SetReportCallback(nil)
		return
	}
	p.SetReportCallback(func(line string) { withCString(line, func(s *C.char) { C.tell_line(shared, s) }) })
}
