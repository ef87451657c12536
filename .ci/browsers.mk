# The HTML report in real browsers. See docs/pictures.md.

BROWSERS ?= chromium,firefox

.PHONY: check-browsers
check-browsers:
	CGO_ENABLED=0 $(GO) test -trimpath -vet=off -count=1 ./tools/internal/render/report -run Page -browsers $(BROWSERS)
