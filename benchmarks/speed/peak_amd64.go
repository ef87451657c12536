package main

// multiplyAddAVX512 runs so many loops of twelve independent vector multiply-adds.
func multiplyAddAVX512(loops int)
