package modelio

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/stream"
)

// object is a field that holds an object with the given layout. It reports whether the field is there.
func (c *codec) object(name string, p presence, layout func(*codec)) bool {
	if !c.reading {
		c.key(name, always, false)
		c.writeObject(layout)
		return true
	}
	value := c.take(name, p)
	if value != nil {
		c.readObject(name, value, layout)
	}
	return value != nil
}

func (c *codec) writeObject(layout func(*codec)) {
	c.out = append(c.out, '{')
	layout(c)
	c.out = append(c.out, '}')
}

func (c *codec) readObject(name string, value []byte, layout func(*codec)) {
	if c.inner == nil {
		c.inner = &codec{spelling: c.spelling}
	}
	inner := c.inner
	if value[0] != '{' || inner.open(stream.Record{Line: value}) != nil {
		c.mismatch(name, "an object", value)
		return
	}
	layout(inner)
	c.spelling.check(inner)
	for _, fault := range inner.faults {
		c.failf("in %q: %s", name, fault)
	}
}

// array is a field that holds a list; write and read handle one item.
func array[T any](c *codec, name string, target *[]T, p presence, write func(*T), read func(*T, []byte)) {
	if !c.reading {
		if !c.key(name, p, len(*target) == 0) {
			return
		}
		c.out = append(c.out, '[')
		for i := range *target {
			if i > 0 {
				c.out = append(c.out, ',')
			}
			write(&(*target)[i])
		}
		c.out = append(c.out, ']')
		return
	}
	value := c.take(name, p)
	var items []json.RawMessage
	if value != nil && json.Unmarshal(value, &items) != nil {
		c.mismatch(name, "an array", value)
	} else if len(items) > 0 {
		*target = make([]T, len(items))
		for i := 0; i < len(items) && len(c.faults) == 0; i++ {
			read(&(*target)[i], items[i])
		}
	}
}

func objects[T any](c *codec, name string, target *[]T, p presence, layout func(*codec, *T)) {
	array(c, name, target, p,
		func(item *T) { c.writeObject(func(c *codec) { layout(c, item) }) },
		func(item *T, value []byte) { c.readObject(name, value, func(c *codec) { layout(c, item) }) })
}

func (c *codec) lines(name string, target *[]string) {
	array(c, name, target, always,
		func(line *string) { c.out = appendText(c.out, *line) },
		func(line *string, value []byte) {
			if json.Unmarshal(value, line) != nil {
				c.mismatch(name, "an array of strings", value)
			}
		})
}

func (c *codec) numbers(name string, target *[]float64) {
	if !c.reading {
		c.out = slices.Grow(c.out, 6*len(*target)) // room for the likes of "1.125,"
		array(c, name, target, required, func(number *float64) { c.appendNumber(*number) }, nil)
		return
	}
	value := c.take(name, required)
	if value == nil {
		return
	}
	numbers, err := stream.ParseNumbers(make([]float64, 0, bytes.Count(value, []byte{','})+1), value)
	if err != nil || slices.ContainsFunc(numbers, math.IsNaN) {
		c.mismatch(name, "an array of numbers", value)
	} else if len(numbers) > 0 {
		*target = numbers
	}
}

func (c *codec) points(name string, target *[]inp.Point, p presence) {
	array(c, name, target, p,
		func(point *inp.Point) {
			c.out = append(c.out, '[')
			c.appendNumber(point.X)
			c.out = append(c.out, ',')
			c.appendNumber(point.Y)
			c.out = append(c.out, ']')
		},
		func(point *inp.Point, value []byte) {
			var pair []*float64
			if json.Unmarshal(value, &pair) != nil || len(pair) != 2 || pair[0] == nil || pair[1] == nil {
				c.mismatch(name, "an array of [x, y] pairs", value)
			} else {
				*point = inp.Point{X: *pair[0], Y: *pair[1]}
			}
		})
}
