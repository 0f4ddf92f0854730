package main

import (
	"bufio"
	"io"
	"sync"
	"time"
)

// flushDelay is the longest that printed text stays in a stream's buffer.
const flushDelay = 20 * time.Millisecond

// A stream buffers a program's output, so that a print costs no system call,
// and yet shows it promptly while the program computes.
type stream struct {
	lock   sync.Mutex
	buffer *bufio.Writer
	timer  *time.Timer // set while a flush is due
	failed func()
}

// newStream returns a stream that calls failed when w refuses a write.
func newStream(w io.Writer, failed func()) *stream {
	return &stream{buffer: bufio.NewWriterSize(w, 64<<10), failed: failed}
}

func (s *stream) Write(data []byte) (int, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.timer == nil {
		s.timer = time.AfterFunc(flushDelay, func() { _ = s.Flush() }) // the buffer keeps the error
	}
	n, err := s.buffer.Write(data)
	if err != nil {
		s.failed()
	}
	return n, err
}

// Flush writes what is buffered, and returns the first error of any write.
func (s *stream) Flush() error {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.timer != nil {
		s.timer.Stop()
		s.timer = nil
	}
	err := s.buffer.Flush()
	if err != nil {
		s.failed()
	}
	return err
}
