//go:build !amd64

package main

import "log"

func multiplyAddAVX512(int) { log.Fatal("this processor has no AVX-512") }
