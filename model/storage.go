package model

import "slices"

// Storage grows page by page, so a large model is never copied and wastes at most a page per array.
const (
	pageBits = 13
	pageSize = 1 << pageBits
)

// paged is an append-only array.
type paged[T any] struct {
	pages [][]T
	count int
}

func (p *paged[T]) at(i int) *T { return &p.pages[i>>pageBits][i&(pageSize-1)] }

func (p *paged[T]) add(item T) {
	page := p.count >> pageBits
	if page == len(p.pages) {
		capacity := pageSize
		if page == 0 {
			capacity = 32 // small models stay small
		}
		p.pages = append(p.pages, make([]T, 0, capacity))
	}
	p.pages[page] = append(p.pages[page], item)
	p.count++
}

func (p *paged[T]) clone() paged[T] {
	pages := make([][]T, len(p.pages))
	for i, page := range p.pages {
		pages[i] = slices.Clone(page)
	}
	return paged[T]{pages, p.count}
}

// arena holds runs of items that never change once stored. A run lies within one page.
type arena[T any] struct{ pages [][]T }

// place is where a run starts in an arena.
type place struct{ page, offset uint32 }

const largestArenaPage = 1 << 16

func (a *arena[T]) store(run []T) place {
	last := len(a.pages) - 1
	if last < 0 || cap(a.pages[last])-len(a.pages[last]) < len(run) {
		capacity := min(256<<min(len(a.pages), 16), largestArenaPage)
		a.pages = append(a.pages, make([]T, 0, max(capacity, len(run))))
		last++
	}
	at := place{uint32(last), uint32(len(a.pages[last]))}
	a.pages[last] = append(a.pages[last], run...)
	return at
}

func (a *arena[T]) run(at place, length int) []T {
	end := int(at.offset) + length
	return a.pages[at.page][at.offset:end:end]
}

// clone shares the stored runs, and leaves the copy no room to write beside them.
func (a *arena[T]) clone() arena[T] {
	pages := make([][]T, len(a.pages))
	for i, page := range a.pages {
		pages[i] = slices.Clip(page)
	}
	return arena[T]{pages}
}
