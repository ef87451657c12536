package sparse

//go:generate go run ./gen

// addMeshesGo adds panel[q][i]·panel[q][k], for each q below depth, to strip[i][k],
// for tileRows rows i and so many tiles of columns k. Rows are stride apart.
// Depth and tiles must be positive.
func addMeshesGo(strip, panel []float64, stride, depth, tiles int) {
	for k := 0; k < tiles*tileColumns; k += 2 {
		r0, r1, r2, r3 := strip[k:k+2], strip[stride+k:][:2], strip[2*stride+k:][:2], strip[3*stride+k:][:2]
		a0, a1, a2, a3, b0, b1, b2, b3 := r0[0], r1[0], r2[0], r3[0], r0[1], r1[1], r2[1], r3[1]
		for at := 0; at < depth*stride; at += stride {
			factors, a, b := panel[at:at+tileRows], panel[at+k], panel[at+k+1]
			a0, b0 = a0+factors[0]*a, b0+factors[0]*b
			a1, b1 = a1+factors[1]*a, b1+factors[1]*b
			a2, b2 = a2+factors[2]*a, b2+factors[2]*b
			a3, b3 = a3+factors[3]*a, b3+factors[3]*b
		}
		r0[0], r1[0], r2[0], r3[0], r0[1], r1[1], r2[1], r3[1] = a0, a1, a2, a3, b0, b1, b2, b3
	}
}
