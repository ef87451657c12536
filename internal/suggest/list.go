package suggest

import (
	"fmt"
	"strings"
)

// List joins names for a message, and counts those past the first twenty.
func List(names []string) string {
	const most = 20
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}
