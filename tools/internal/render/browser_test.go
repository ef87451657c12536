package render

import (
	"bufio"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

// browser drives one page of headless Chromium through its DevTools pipe.
type browser struct {
	t        *testing.T
	requests *os.File
	replies  *bufio.Reader
	session  string
	calls    int
	events   map[string][]json.RawMessage // by method
}

func findChromium() string {
	if path := os.Getenv("CHROMIUM"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

func startBrowser(t *testing.T) *browser {
	program := findChromium()
	if program == "" || runtime.GOOS == "windows" {
		t.Skip("the page is not tested: no chromium is on PATH, and CHROMIUM names none")
	}
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--remote-debugging-pipe", "--window-size=1400,1300", "--user-data-dir=" + t.TempDir(),
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // Chromium refuses to run as root with it
	}
	theirInput, requests, err := os.Pipe()
	check(t, err)
	replies, theirOutput, err := os.Pipe()
	check(t, err)
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	command := exec.CommandContext(ctx, program, append(flags, "about:blank")...)
	command.ExtraFiles = []*os.File{theirInput, theirOutput}
	check(t, command.Start())
	check(t, cmp.Or(theirInput.Close(), theirOutput.Close()))
	t.Cleanup(func() {
		defer cancel()
		check(t, requests.Close()) // at which Chromium ends
		_ = command.Wait()
		check(t, replies.Close())
	})
	b := &browser{t: t, requests: requests, replies: bufio.NewReader(replies), events: map[string][]json.RawMessage{}}
	var target struct{ TargetID, SessionID string }
	b.call("Target.createTarget", fields{"url": "about:blank"}, &target)
	b.call("Target.attachToTarget", fields{"targetId": target.TargetID, "flatten": true}, &target)
	b.session = target.SessionID
	for _, domain := range []string{"Page", "Runtime", "Network"} {
		b.call(domain+".enable", fields{}, nil)
	}
	return b
}

type fields map[string]any

type message struct {
	ID                    int
	Method                string
	Params, Result, Error json.RawMessage
}

func (b *browser) receive() (m message) {
	text, err := b.replies.ReadBytes(0)
	check(b.t, err)
	if check(b.t, json.Unmarshal(text[:len(text)-1], &m)); m.Method != "" {
		b.events[m.Method] = append(b.events[m.Method], m.Params)
	}
	return m
}

func (b *browser) call(method string, params fields, result any) {
	b.t.Helper()
	b.calls++
	request := fields{"id": b.calls, "method": method, "params": params}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	text, err := json.Marshal(request)
	check(b.t, err)
	_, err = b.requests.Write(append(text, 0))
	check(b.t, err)
	reply := b.receive()
	for reply.ID != b.calls {
		reply = b.receive()
	}
	if reply.Error != nil {
		b.t.Fatalf("%s: %s", method, reply.Error)
	} else if result != nil {
		check(b.t, json.Unmarshal(reply.Result, result))
	}
}

func (b *browser) open(path string) {
	clear(b.events)
	b.call("Page.navigate", fields{"url": (&url.URL{Scheme: "file", Path: path}).String()}, nil)
	for len(b.events["Page.loadEventFired"]) == 0 {
		b.receive()
	}
}

func evaluate[T any](b *browser, expression string) T {
	b.t.Helper()
	var reply struct {
		Result           struct{ Value T }
		ExceptionDetails json.RawMessage
	}
	if b.call("Runtime.evaluate", fields{"expression": expression, "returnByValue": true}, &reply); reply.ExceptionDetails != nil {
		b.t.Fatalf("%s: %s", expression, reply.ExceptionDetails)
	}
	return reply.Result.Value
}

// texts returns the text that a reader sees in each element that matches.
func (b *browser) texts(selector string) []string {
	return evaluate[[]string](b, "[...document.querySelectorAll(`"+selector+"`)].map((e) => e.innerText ?? e.textContent)")
}

// click presses the mouse at a place in the window.
func (b *browser) click(at [2]float64) {
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		b.call("Input.dispatchMouseEvent", fields{"type": kind, "x": at[0], "y": at[1], "button": "left", "clickCount": 1}, nil)
	}
}

func (b *browser) clickOn(selector string) {
	b.click(evaluate[[2]float64](b, "{ const e = document.querySelector(`"+selector+"`); e.scrollIntoView({block: 'nearest'});"+
		"const r = e.getBoundingClientRect(); [r.x + r.width / 2, r.y + r.height / 2] }"))
}

func (b *browser) press(key string) {
	b.call("Input.dispatchKeyEvent", fields{"type": "keyDown", "key": key}, nil)
}

// keepScreenshot saves the page for a person to look at, if PIPEWRIGHT_SCREENSHOTS names a folder.
func (b *browser) keepScreenshot(name string) {
	if folder := os.Getenv("PIPEWRIGHT_SCREENSHOTS"); folder != "" {
		var shot struct{ Data string }
		b.call("Page.captureScreenshot", fields{}, &shot)
		image, err := base64.StdEncoding.DecodeString(shot.Data)
		check(b.t, err)
		check(b.t, os.WriteFile(filepath.Join(folder, name), image, 0o644))
	}
}
