package sample

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pipewright/inp"
)

// Claim is what one input to a merge says it is.
type Claim struct {
	Shard  Shard
	Source string
	Traits []Trait // equal in all the shards of a study
}

// Trait is one property of a study. Its value must be comparable.
type Trait struct {
	Name  string
	Value any
}

// CheckShards names every shard that is foreign, repeated or missing. The study is the one that most claims agree on.
func CheckShards(claims []Claim) error {
	if len(claims) == 0 {
		return errors.New("there are no shards to merge")
	}
	study := commonest(claims)
	var faults []error
	sources := map[int]string{}
	for _, claim := range claims {
		earlier, repeated := sources[claim.Shard.Index]
		switch differences := claim.differences(study); {
		case differences != "":
			faults = append(faults, fmt.Errorf("%s: shard %s belongs to another study than %s: it differs in %s",
				claim.Source, claim.Shard, study.Source, differences))
		case repeated:
			faults = append(faults, fmt.Errorf("%s: shard %s is repeated: it is also in %s",
				claim.Source, claim.Shard, earlier))
		default:
			sources[claim.Shard.Index] = claim.Source
		}
	}
	if len(faults) > maxFaults {
		faults = append(faults[:maxFaults], fmt.Errorf("%d more shards are foreign or repeated", len(faults)-maxFaults))
	}
	return errors.Join(append(faults, missing(sources, study.Shard.Count))...)
}

func commonest(claims []Claim) (best Claim) {
	votes, most := map[string]int{}, 0
	for _, claim := range claims {
		key := fmt.Sprint(claim.Shard.Count, claim.Traits)
		votes[key]++
		if votes[key] > most {
			best, most = claim, votes[key]
		}
	}
	return best
}

func (c Claim) differences(study Claim) string {
	var names []string
	if c.Shard.Count != study.Shard.Count {
		names = append(names, "the number of shards")
	}
	for _, trait := range c.Traits {
		if !slices.Contains(study.Traits, trait) {
			names = append(names, "the "+trait.Name)
		}
	}
	return strings.Join(names, " and ")
}

func missing(present map[int]string, count int) error {
	var names []string
	for index := 0; index < count && len(names) < 2*maxFaults; index++ {
		if _, found := present[index]; !found {
			names = append(names, Shard{index, count}.String())
		}
	}
	switch absent := count - len(present); {
	case absent == 0:
		return nil
	case absent == 1:
		return fmt.Errorf("shard %s is missing", names[0])
	case absent > len(names):
		names = append(names, fmt.Sprintf("and %d more", absent-len(names)))
	}
	return fmt.Errorf("shards %s are missing", strings.Join(names, ", "))
}

// Hash returns a short fingerprint.
func Hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:8])
}

// Hash returns the fingerprint of what is sampled.
func (h *Header) Hash() string {
	data, _ := json.Marshal([]any{h.Junctions, h.Pipes, h.Uncertainty}) // a compiled or decoded Spec always encodes
	return Hash(data)
}

// HashNetwork returns a fingerprint that is the same for a model as text and as records.
func HashNetwork(net *inp.Network) (string, error) {
	hash := sha256.New()
	err := inp.Write(hash, net)
	return Hash(hash.Sum(nil)), err
}
