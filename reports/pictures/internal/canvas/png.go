//go:build !js

package canvas

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"strconv"

	"codeberg.org/go-fonts/dejavu/dejavusanscondensed"
	"codeberg.org/go-fonts/dejavu/dejavusanscondensedbold"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"rmlcheck/reports/pictures/internal/style"
)

// An image has two pixels to a point, so as to be sharp on a projector, unless it is a
// slide or would then have more than maxPixels.
const maxPixels = 32e6

// PNG writes the drawing as an image.
func (c *Canvas) PNG(w io.Writer) error {
	scale := min(2, math.Sqrt(maxPixels/(c.Width*c.Height)))
	if c.Width == slideWidth && c.Height == slideHeight {
		scale = 1
	}
	scaled := &Canvas{}
	scaled.Paste(c, Point{}, scale)
	picture := image.NewRGBA(image.Rect(0, 0, int(math.Ceil(scaled.Width)), int(math.Ceil(scaled.Height))))
	draw.Draw(picture, picture.Rect, paint(style.Paper), image.Point{}, draw.Src)
	const batch = 64
	var r vector.Rasterizer
	for _, s := range scaled.Shapes {
		points := s.Flat()
		if s.Fill != "" {
			fill(&r, picture, s.Fill, [][]Point{points})
		}
		// A long line is painted in pieces, as the work grows with the area around it.
		for pieces := stroke(points, s.Pen); s.Line != "" && len(pieces) > 0; pieces = pieces[min(len(pieces), batch):] {
			fill(&r, picture, s.Line, pieces[:min(len(pieces), batch)])
		}
	}
	if err := writeTexts(picture, scaled.Texts); err != nil {
		return err
	}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
}

func paint(colour string) image.Image {
	rgb, _ := strconv.ParseUint(colour[1:], 16, 24) // the palette is well-formed
	return image.NewUniform(color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff})
}

func fill(r *vector.Rasterizer, picture *image.RGBA, colour string, polygons [][]Point) {
	var bounds image.Rectangle
	for _, polygon := range polygons {
		for _, p := range polygon {
			bounds = bounds.Union(image.Rect(int(p.X)-1, int(p.Y)-1, int(p.X)+2, int(p.Y)+2))
		}
	}
	if bounds = bounds.Intersect(picture.Rect); bounds.Empty() {
		return
	}
	r.Reset(bounds.Dx(), bounds.Dy())
	for _, polygon := range polygons {
		to := r.MoveTo
		for _, p := range polygon {
			to(float32(p.X)-float32(bounds.Min.X), float32(p.Y)-float32(bounds.Min.Y))
			to = r.LineTo
		}
		r.ClosePath()
	}
	r.Draw(picture, bounds, paint(colour), image.Point{})
}

// stroke returns a thin rectangle for each piece of a line.
func stroke(points []Point, pen Pen) (pieces [][]Point) {
	const longest = 200.0
	travelled := 0.0
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		length := math.Hypot(b.X-a.X, b.Y-a.Y)
		dx, dy, half := (b.X-a.X)/length, (b.Y-a.Y)/length, pen.Width/2
		corner := func(along, across float64) Point {
			return Point{a.X + along*dx - across*dy, a.Y + along*dy + across*dx}
		}
		for from := 0.0; from < length; {
			to, inked := min(from+longest, length), true
			if pen.Dash > 0 {
				phase, rest := math.Mod(travelled+from, pen.Dash+pen.gap()), pen.Dash
				if inked = phase < pen.Dash; !inked {
					rest += pen.gap()
				}
				to = min(from+max(rest-phase, 0.01), length)
			} else if to == length && i+1 < len(points) {
				to += half * turn(a, b, points[i+1]) // to fill the corner
			}
			if inked {
				pieces = append(pieces, []Point{corner(from, -half), corner(to, -half), corner(to, half), corner(from, half)})
			}
			from = to
		}
		travelled += length
	}
	return pieces
}

// turn returns the sine of the angle by which a line bends at b.
func turn(a, b, c Point) float64 {
	return math.Abs(math.Sin(math.Atan2(c.Y-b.Y, c.X-b.X) - math.Atan2(b.Y-a.Y, b.X-a.X)))
}

func writeTexts(picture *image.RGBA, texts []Text) error {
	type look struct {
		bold bool
		size float64
	}
	faces := map[look]font.Face{}
	for _, t := range texts {
		key := look{t.Bold, t.Size}
		if faces[key] == nil {
			parsed, err := opentype.Parse(map[bool][]byte{false: dejavusanscondensed.TTF, true: dejavusanscondensedbold.TTF}[t.Bold])
			if err == nil {
				faces[key], err = opentype.NewFace(parsed, &opentype.FaceOptions{Size: t.Size, DPI: 72})
			}
			if err != nil {
				return err
			}
		}
		d := font.Drawer{Dst: picture, Src: paint(t.Colour), Face: faces[key]}
		d.Dot = fixed.Point26_6{X: fixed.Int26_6(64*t.X - float64(t.Anchor)*float64(d.MeasureString(t.Text))), Y: fixed.Int26_6(64 * (t.Y + baseline*t.Size))}
		d.DrawString(t.Text)
	}
	return nil
}
