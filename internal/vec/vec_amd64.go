package vec

import "golang.org/x/sys/cpu"

var (
	avx2   = kernels{drawAVX2, normalQuantileAVX2, expAVX2, scatterAVX2, outsideAVX2, accumulateAVX2}
	avx512 = kernels{drawAVX512, normalQuantileAVX512, expAVX512, scatterAVX512, outsideAVX512, accumulateAVX512}
)

// available returns the kernels that this processor can run, fastest first.
func available() (sets []*kernels) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL {
		sets = append(sets, &avx512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, &avx2)
	}
	return append(sets, nil)
}

func chosen() *kernels { return available()[0] }
