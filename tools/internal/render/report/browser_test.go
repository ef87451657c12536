package report

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
)

// browser drives one tab through WebDriver BiDi, which Chromium and Firefox both speak.
type browser struct {
	t         *testing.T
	name      string
	socket    *websocket.Conn
	tab       string
	calls     int
	downloads string
	troubles  []string // errors of the script, and requests for anything but the page
}

type fields map[string]any

// patience bounds each wait, so that a hang ends as a failure.
const patience = 2 * time.Minute

func startBrowser(t *testing.T, name string, launch launcher) *browser {
	b := &browser{t: t, name: name, downloads: t.TempDir()}
	address, hasSession := launch(t, b.downloads)
	var err error
	b.socket, _, err = websocket.Dial(t.Context(), address, nil) //nolint:bodyclose // the library owns the body
	check(t, err)
	b.socket.SetReadLimit(-1)
	t.Cleanup(func() {
		b.t = t
		_, _ = b.send("browser.close", fields{}) // it may hang up before it answers
		_ = b.socket.CloseNow()
	})
	if !hasSession {
		b.call("session.new", fields{"capabilities": fields{}}, nil)
	}
	var tab struct{ Context string }
	b.call("browsingContext.create", fields{"type": "tab"}, &tab)
	b.tab = tab.Context
	events := []string{"log.entryAdded", "network.beforeRequestSent"}
	b.call("session.subscribe", fields{"events": events, "contexts": []string{b.tab}}, nil)
	return b
}

func (b *browser) send(method string, params fields) (json.RawMessage, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	b.calls++
	if err := wsjson.Write(ctx, b.socket, fields{"id": b.calls, "method": method, "params": params}); err != nil {
		return nil, err
	}
	for {
		var reply struct {
			ID             int
			Error, Message string
			Result         json.RawMessage
			Params         struct {
				Level, Text string
				Request     struct{ URL string }
			}
		}
		err := wsjson.Read(ctx, b.socket, &reply)
		switch asked := reply.Params.Request.URL; {
		case err != nil:
			return nil, err
		case reply.Error != "":
			return nil, fmt.Errorf("%s: %s: %s", method, reply.Error, reply.Message)
		case reply.ID == b.calls:
			return reply.Result, nil
		case reply.Params.Level == "error":
			b.troubles = append(b.troubles, reply.Params.Text)
		case asked != "" && !strings.Contains(asked, "report.html") && !strings.HasPrefix(asked, "blob:"):
			b.troubles = append(b.troubles, "a request for "+asked)
		}
	}
}

func (b *browser) call(method string, params fields, result any) {
	b.t.Helper()
	reply, err := b.send(method, params)
	check(b.t, err)
	if result != nil {
		check(b.t, json.Unmarshal(reply, result))
	}
}

// open shows a report in a window of the given size.
func (b *browser) open(r *Report, width, height int) {
	b.t.Helper()
	file, err := os.Create(filepath.Join(b.t.TempDir(), "report.html"))
	check(b.t, err)
	check(b.t, r.Write(file))
	check(b.t, file.Close())
	b.call("browsingContext.setViewport",
		fields{"context": b.tab, "viewport": fields{"width": width, "height": height}}, nil)
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(file.Name())}
	b.call("browsingContext.navigate", fields{"context": b.tab, "url": address.String(), "wait": "complete"}, nil)
	query[any](b, "new Promise(requestAnimationFrame)")
}

func (b *browser) reload() {
	b.call("browsingContext.reload", fields{"context": b.tab, "wait": "complete"}, nil)
}

func (b *browser) back() {
	b.holds("new Promise((done) => { addEventListener('hashchange', () => done(true)); history.back(); })")
}

// query returns the value of an expression, which may be a promise, and may use $(selector).
func query[T any](b *browser, expression string, args ...any) (value T) {
	b.t.Helper()
	expression = fmt.Sprintf("(async ($) => JSON.stringify(await (%s)) ?? 'null')((s) => document.querySelector(s))",
		fmt.Sprintf(expression, args...))
	var reply struct {
		Result           struct{ Value string }
		ExceptionDetails struct{ Text string }
	}
	b.call("script.evaluate",
		fields{"expression": expression, "target": fields{"context": b.tab}, "awaitPromise": true}, &reply)
	if reply.ExceptionDetails.Text != "" {
		b.t.Fatalf("%s: %s", expression, reply.ExceptionDetails.Text)
	}
	check(b.t, json.Unmarshal([]byte(reply.Result.Value), &value))
	return value
}

// texts returns the words that a reader sees in each element that matches.
func (b *browser) texts(selector string) []string {
	return query[[]string](b, `[...document.querySelectorAll(%q)].filter((e) => e.getClientRects().length > 0)
		.map((e) => (e.innerText ?? e.textContent).replace(/\s+/g, " ").trim())`, selector)
}

func (b *browser) expect(selector string, want ...string) {
	b.t.Helper()
	if got := b.texts(selector); !slices.Equal(got, want) {
		b.t.Errorf("%s shows %q, want %q", selector, got, want)
	}
}

// holds fails the test unless an expression is true.
func (b *browser) holds(expression string, args ...any) {
	b.t.Helper()
	if !query[bool](b, expression, args...) {
		b.t.Errorf("not true: "+expression, args...)
	}
}

// pixel is a place in the window.
type pixel [2]float64

// centreOf scrolls an element into view, if need be.
func (b *browser) centreOf(selector string) pixel {
	b.t.Helper()
	return query[pixel](b, `{ at(e) {
		const centre = () => { const r = e.getBoundingClientRect(); return [r.x + r.width / 2, r.y + r.height / 2]; };
		if (!e.contains(document.elementFromPoint(...centre()))) e.scrollIntoView({ block: "center" });
		return centre();
	} }.at($(%q))`, selector)
}

// gesture presses pointers of a kind, "mouse" or "touch", moves each along its path, and lets go.
func (b *browser) gesture(kind string, paths ...[]pixel) {
	b.t.Helper()
	var pointers []fields
	for i, path := range paths {
		actions := []fields{moveTo(path[0]), {"type": "pointerDown", "button": 0}}
		for _, at := range path[1:] {
			actions = append(actions, moveTo(at))
		}
		pointers = append(pointers, pointer(kind, i, append(actions, fields{"type": "pointerUp", "button": 0})...))
	}
	b.perform(pointers...)
}

func moveTo(at pixel) fields {
	return fields{"type": "pointerMove", "x": int(at[0] + 0.5), "y": int(at[1] + 0.5), "duration": 0}
}

func pointer(kind string, number int, actions ...fields) fields {
	return fields{"type": "pointer", "id": fmt.Sprint(kind, number),
		"parameters": fields{"pointerType": kind}, "actions": actions}
}

func (b *browser) perform(sources ...fields) {
	b.t.Helper()
	b.call("input.performActions", fields{"context": b.tab, "actions": sources}, nil)
}

func (b *browser) clickAt(at pixel) { b.gesture("mouse", []pixel{at}) }

func (b *browser) click(selector string) { b.clickAt(b.centreOf(selector)) }

func (b *browser) hover(at pixel) { b.perform(pointer("mouse", 0, moveTo(at))) }

// WebDriver's codes of keys.
const (
	tab    = "\ue004"
	enter  = "\ue007"
	escape = "\ue00c"
	left   = "\ue012"
	right  = "\ue014"
	down   = "\ue015"
)

func (b *browser) press(keys string) {
	var actions []fields
	for _, key := range keys {
		actions = append(actions, fields{"type": "keyDown", "value": string(key)},
			fields{"type": "keyUp", "value": string(key)})
	}
	b.perform(fields{"type": "key", "id": "keyboard", "actions": actions})
}

// choose sets a select element as a user's choice would. Its open list is outside the page, out of a pointer's reach.
func (b *browser) choose(selector string, option int) {
	query[bool](b, "($(%[1]q).selectedIndex = %[2]d, $(%[1]q).dispatchEvent(new Event('change')))", selector, option)
}

// save runs a command that answers with a file, and keeps that in a folder.
func (b *browser) save(method, folder, name string) string {
	b.t.Helper()
	var reply struct{ Data string }
	b.call(method, fields{"context": b.tab}, &reply)
	content, err := base64.StdEncoding.DecodeString(reply.Data)
	check(b.t, err)
	path := filepath.Join(folder, b.name+"-"+name)
	check(b.t, os.WriteFile(path, content, 0o644))
	return path
}

// keepScreenshot saves the window for a person to look at, if PIPEWRIGHT_SCREENSHOTS names a folder.
func (b *browser) keepScreenshot(name string) {
	if folder := os.Getenv("PIPEWRIGHT_SCREENSHOTS"); folder != "" {
		b.save("browsingContext.captureScreenshot", folder, name+".png")
	}
}

// print returns the words of the printed page.
func (b *browser) print(name string) string {
	b.t.Helper()
	folder := os.Getenv("PIPEWRIGHT_SCREENSHOTS")
	if folder == "" {
		folder = b.t.TempDir()
	}
	pdf := b.save("browsingContext.print", folder, name+".pdf")
	text, err := exec.Command(program(b.t, "PDFTOTEXT", "pdftotext"), "-layout", pdf, "-").Output()
	check(b.t, err)
	return strings.Join(strings.Fields(string(text)), " ")
}

// downloaded waits for a file that the page has offered.
func (b *browser) downloaded(name string) string {
	b.t.Helper()
	for start := time.Now(); time.Since(start) < patience; time.Sleep(20 * time.Millisecond) {
		if text, _ := os.ReadFile(filepath.Join(b.downloads, name)); len(text) > 0 {
			return string(text)
		}
	}
	b.t.Fatalf("%s was not downloaded", name)
	return ""
}
