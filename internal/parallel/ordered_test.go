package parallel

import (
	"fmt"
	"testing"
	"time"
)

func TestOrderAndEarliestError(t *testing.T) {
	const jobs, failing = 200, 150
	for _, stage := range []string{"none", "next", "work", "finish"} {
		for _, threads := range []int{1, 2, 7} {
			fail := func(at string, job int) error {
				if at == stage && job >= failing {
					return fmt.Errorf("job %d", job)
				}
				return nil
			}
			next, finished := 0, 0
			err := Ordered[[2]int]{
				Threads: threads,
				Next: func(job *[2]int) (bool, error) {
					job[0] = next
					next++
					return job[0] < jobs, fail("next", job[0])
				},
				NewWorker: func() (func(*[2]int) error, error) {
					return func(job *[2]int) error {
						if job[0]%50 == 0 {
							time.Sleep(time.Millisecond)
						}
						job[1] = job[0] * job[0]
						return fail("work", job[0])
					}, nil
				},
				Finish: func(job *[2]int) error {
					if err := fail("finish", job[0]); err != nil {
						return err
					}
					if job[1] != finished*finished {
						t.Errorf("job %v is finished in place %d", job, finished)
					}
					finished++
					return nil
				},
			}.Run()
			want, wantErr := failing, "job 150"
			if stage == "none" {
				want, wantErr = jobs, "<nil>"
			}
			if finished != want || fmt.Sprint(err) != wantErr {
				t.Errorf("%d threads, failing in %s: %d finished, error %v", threads, stage, finished, err)
			}
		}
	}
}
