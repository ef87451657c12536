package unchecked

import "testing"

func TestElementsAreThoseOfTheSlice(t *testing.T) {
	slice := make([][3]int16, 9)
	a := Of(slice[2:])
	if a.At(0) != &slice[2] || a.At(6) != &slice[8] || &a.Four(3)[3] != &slice[8] {
		t.Error("an element is not where the slice has it")
	}
}
