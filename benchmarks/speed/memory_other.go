//go:build !unix

package main

import (
	"log"
	"os"
)

func peakMegabytes(*os.ProcessState) float64 {
	log.Fatal("peak memory is measured only on Unix")
	return 0
}
