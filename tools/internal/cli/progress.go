package cli

import (
	"fmt"
	"time"
)

// Progress is a count that is kept up to date on a terminal, once the work has taken a second.
type Progress struct {
	c     *Context // nil without a terminal
	total int64
	noun  string
	due   time.Time
	width int
}

// NewProgress returns the progress through a total of things, such as "samples".
func (c *Context) NewProgress(total int64, noun string) *Progress {
	if !IsTerminal(c.Stderr) {
		return &Progress{}
	}
	return &Progress{c: c, total: total, noun: noun, due: time.Now().Add(time.Second)}
}

// Show takes the number done so far.
func (p *Progress) Show(done int64) {
	if p.c == nil {
		return
	}
	if now := time.Now(); now.After(p.due) {
		p.due = now.Add(time.Second / 4)
		p.width, _ = fmt.Fprintf(p.c.Stderr, "\r%d of %d %s", done, p.total, p.noun)
	}
}

// Erase clears the line.
func (p *Progress) Erase() {
	if p.width > 0 {
		fmt.Fprintf(p.c.Stderr, "\r%*s\r", p.width, "")
	}
}
