//! Places boxes that stand in columns, by way of the layout crate.

use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::Point as Size;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::canvas::Point;

const COLUMN_GAP: f64 = 26.0;
const ROW_GAP: f64 = 14.0;

/// Boxes, and links that each join a box to one in the next column.
#[derive(Default)]
pub(super) struct Columns {
    cells: Vec<Cell>,
    links: Vec<[usize; 2]>,
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) column: usize,
    pub(super) size: Point,
    pub(super) centre: Point,
    /// The width of its column.
    pub(super) span: f64,
}

impl Columns {
    pub(super) fn add(&mut self, column: usize, size: Point) -> usize {
        self.cells.push(Cell { column, size, centre: Point::default(), span: 0.0 });
        self.cells.len() - 1
    }

    pub(super) fn link(&mut self, from: usize, to: usize) {
        debug_assert_eq!(self.cells[from].column + 1, self.cells[to].column);
        self.links.push([from, to]);
    }

    /// The cells with their places, and the size of the whole.
    pub(super) fn place(mut self) -> (Vec<Cell>, Point) {
        if self.cells.is_empty() {
            return (self.cells, Point::default());
        }
        self.place_within_columns();
        let mut spans = vec![0.0; self.cells.iter().map(|cell| cell.column + 1).max().unwrap_or(0)];
        for cell in &self.cells {
            spans[cell.column] = cell.size.x.max(spans[cell.column]);
        }
        let mut lefts = vec![0.0];
        for (i, span) in spans.iter().enumerate() {
            lefts.push(lefts[i] + span + COLUMN_GAP);
        }
        let top = self.cells.iter().map(|c| c.centre.y - c.size.y / 2.0).fold(f64::MAX, f64::min);
        let mut whole = Point { x: lefts[spans.len()] - COLUMN_GAP, y: 0.0 };
        for cell in &mut self.cells {
            cell.span = spans[cell.column];
            cell.centre = Point { x: lefts[cell.column] + cell.span / 2.0, y: cell.centre.y - top };
            whole.y = whole.y.max(cell.centre.y + cell.size.y / 2.0);
        }
        (self.cells, whole)
    }

    /// The crate's rows are our columns.
    fn place_within_columns(&mut self) {
        let mut graph = VisualGraph::new(Orientation::TopToBottom);
        // The crate's test for a cycle takes exponential time. With its checks off and the links
        // in this order, it only ever starts from a box that has no links yet.
        graph.dag.set_validate(false);
        self.links.sort_by_key(|&[from, _]| self.cells[from].column);
        let handles = self.cells.iter().map(|cell| {
            let (shape, size) = (ShapeKind::new_box(""), Size::new(cell.size.y.max(1.0), 1.0));
            let mut element =
                Element::create(shape, StyleAttr::simple(), graph.orientation(), size);
            element.pos = layout::core::geometry::Position::new(
                Size::zero(),
                size,
                Size::zero(),
                Size::splat(ROW_GAP),
            );
            graph.add_node(element)
        });
        let handles: Vec<_> = handles.collect();
        for &[from, to] in &self.links {
            graph.add_edge(Arrow::default(), handles[from], handles[to]);
        }
        graph.do_it(false, false, false, &mut SVGWriter::new());
        for (cell, handle) in self.cells.iter_mut().zip(handles) {
            cell.centre.y = graph.pos(handle).center().x;
        }
    }
}
