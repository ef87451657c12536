package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

// launcher starts a headless browser that stays off the network and saves downloads in a folder.
// It returns the address of a WebDriver BiDi connection, and whether a session is open on it.
type launcher func(t *testing.T, downloads string) (address string, hasSession bool)

// program finds a browser or its driver on PATH, or through a variable.
func program(t *testing.T, variable string, names ...string) string {
	for _, name := range append([]string{os.Getenv(variable)}, names...) {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Fatalf("no %s is on PATH, and %s names none", names[0], variable)
	return ""
}

// start runs a program until the test ends, and returns what a pattern captures in its output.
func start(t *testing.T, command *exec.Cmd, pattern string) string {
	output, theirs, err := os.Pipe()
	check(t, err)
	command.Stdout, command.Stderr = theirs, theirs
	check(t, cmp.Or(command.Start(), theirs.Close()))
	t.Cleanup(func() {
		_ = command.Process.Kill() // it may have ended with its session
		_ = command.Wait()
		_ = output.Close()
	})
	wanted, said := regexp.MustCompile(pattern), ""
	for lines := bufio.NewScanner(output); lines.Scan(); said += lines.Text() + "\n" {
		if match := wanted.FindStringSubmatch(lines.Text()); match != nil {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return match[1]
		}
	}
	t.Fatalf("%s ended, saying:\n%s", command.Path, said)
	return ""
}

// profileFolder is removed without complaint, since a browser's helpers may still be writing to it.
func profileFolder(t *testing.T) string {
	folder, err := os.MkdirTemp("", "browser")
	check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	return folder
}

func launchChromium(t *testing.T, downloads string) (string, bool) {
	binary := program(t, "CHROMIUM", "chromium", "chromium-browser", "google-chrome")
	driver := program(t, "CHROMEDRIVER", "chromedriver")
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--no-proxy-server", "--remote-debugging-pipe", "--user-data-dir=" + profileFolder(t),
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // Chromium refuses to run as root with it
	}
	port := start(t, exec.Command(driver, "--port=0"), `started successfully on port (\d+)`)
	options := fields{"binary": binary, "args": flags, "prefs": fields{"download.default_directory": downloads}}
	request, err := json.Marshal(fields{"capabilities": fields{
		"alwaysMatch": fields{"webSocketUrl": true, "goog:chromeOptions": options},
	}})
	check(t, err)
	response, err := http.Post("http://127.0.0.1:"+port+"/session", "application/json", bytes.NewReader(request))
	check(t, err)
	defer response.Body.Close() //nolint:errcheck // only read
	var reply struct {
		Value struct {
			Message      string
			Capabilities struct{ WebSocketURL string }
		}
	}
	check(t, json.NewDecoder(response.Body).Decode(&reply))
	if reply.Value.Capabilities.WebSocketURL == "" {
		t.Fatal(reply.Value.Message)
	}
	return reply.Value.Capabilities.WebSocketURL, true
}

func launchFirefox(t *testing.T, downloads string) (string, bool) {
	binary, profile := program(t, "FIREFOX", "firefox-esr", "firefox"), profileFolder(t)
	var preferences []byte
	for name, value := range (fields{
		"network.dns.disabled":                   true,
		"network.captive-portal-service.enabled": false,
		"network.connectivity-service.enabled":   false,
		"network.proxy.type":                     0, // none
		"network.trr.mode":                       5, // off
		"dom.push.connection.enabled":            false,
		"browser.download.folderList":            2, // the one that follows
		"browser.download.dir":                   downloads,
		"browser.download.alwaysOpenPanel":       false,
	}) {
		preferences = fmt.Appendf(preferences, "user_pref(%q, %#v);\n", name, value)
	}
	check(t, os.WriteFile(filepath.Join(profile, "user.js"), preferences, 0o644))
	command := exec.Command(binary, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0")
	command.Env = append(os.Environ(), "HOME="+profile)
	return start(t, command, `WebDriver BiDi listening on (ws://\S+)`) + "/session", false
}
