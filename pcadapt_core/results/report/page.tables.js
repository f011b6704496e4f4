// Tables that can be searched, sorted and downloaded.

const NAMES_IN_ORDER = new Intl.Collator(undefined, { numeric: true });
const PAGE_ROWS = 10;

/** A table of the content as an object per row. */
function rowsOf(table) {
  const entries = (row) => table.columns.map((column) => [column.name, column.values[row]]);
  return indices(table.columns[0].values.length).map((row) => Object.fromEntries(entries(row)));
}

/** As in our TSV files, text that a spreadsheet would run gets an apostrophe. */
function tsvCell(value) {
  if (value === null) return "NA";
  if (typeof value === "number") return String(value);
  const text = /^(\s*[=+@]|\s*-.|'|NA$)/s.test(value) ? `'${value}` : value;
  return /[\t\r\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

class Table {
  /**
   * `first` names the columns to show first. If `choose` is given, each row gets a button that
   * calls it with the row.
   */
  constructor(holder, name, table, { first = [], choose = null, rows = rowsOf(table) } = {}) {
    Object.assign(this, { name, table, choose, rows, found: rows, start: 0, order: null, chosen: null });
    const rank = (column) => (first.includes(column.name) ? first.indexOf(column.name) : first.length);
    const filled = (column) => column.name === "flags" || rows.some((row) => row[column.name] !== null);
    this.columns = table.columns.filter(filled).sort((a, b) => rank(a) - rank(b));
    const words = name.replaceAll("_", " ");
    this.search = element("input", { type: "search", placeholder: "Search", ariaLabel: `Search ${words}` });
    this.search.oninput = () => this.update();
    this.earlier = button("Previous", () => this.turn(-1), { ariaLabel: `Previous rows of ${words}` });
    this.later = button("Next", () => this.turn(1), { ariaLabel: `Next rows of ${words}` });
    this.status = element("span", { className: "note", role: "status" });
    this.body = element("tbody");
    const headings = this.columns.map((column) => this.heading(column));
    if (choose) headings.unshift(element("td"));
    const head = element("thead", {}, element("tr", {}, ...headings));
    const download = button("Download", () => this.download(), { ariaLabel: `Download ${words}` });
    holder.replaceChildren(
      element("div", { className: "controls" }, this.search, download, this.earlier, this.later, this.status),
      element("div", { className: "scroll" }, element("table", { id: name, ariaLabel: words }, head, this.body)),
    );
    this.show();
  }

  heading(column) {
    const heading = element("th", { scope: "col", className: column.numeric ? "number" : "" });
    const sort = () => {
      const direction = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of heading.parentElement.cells) other.ariaSort = null;
      heading.ariaSort = direction === 1 ? "ascending" : "descending";
      this.order = { column, direction };
      this.update();
    };
    heading.append(button(column.name, sort));
    return heading;
  }

  update() {
    const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    this.found = this.rows.filter((row) => {
      const text = words.length ? Object.values(row).join("\t").toLowerCase() : "";
      return words.every((word) => text.includes(word));
    });
    if (this.order) {
      const { column, direction } = this.order;
      this.found.sort((first, second) => {
        const [a, b] = [first[column.name], second[column.name]];
        if (a === null || b === null) return (a === null) - (b === null);
        return direction * (column.numeric ? a - b : NAMES_IN_ORDER.compare(a, b));
      });
    }
    this.start = 0;
    this.show();
  }

  turn(pages) {
    const start = this.start + pages * PAGE_ROWS;
    if (start >= 0 && start < this.found.length) this.start = start;
    this.show();
  }

  /** Mark the row for which `isChosen` holds. The rows stay, and so does the keyboard's focus. */
  mark(isChosen) {
    this.chosen = isChosen;
    this.shown.forEach((row, index) => this.body.rows[index].classList.toggle("chosen", isChosen(row)));
  }

  show() {
    this.shown = this.found.slice(this.start, this.start + PAGE_ROWS);
    this.body.replaceChildren(...this.shown.map((row) => this.line(row)));
    if (this.chosen) this.mark(this.chosen);
    const end = this.start + this.shown.length;
    this.earlier.hidden = this.later.hidden = this.found.length <= PAGE_ROWS;
    this.earlier.ariaDisabled = this.start === 0;
    this.later.ariaDisabled = end === this.found.length;
    let status = end ? `Rows ${grouped(this.start + 1)} to ${grouped(end)} of ${grouped(this.found.length)}.` : "No rows.";
    if (this.rows.length < this.table.total) {
      status += ` This page holds ${grouped(this.rows.length)} of ${grouped(this.table.total)}; the output folder has all.`;
    }
    this.status.textContent = status;
  }

  line(row) {
    const cells = this.columns.map(({ name, numeric }) => {
      const value = row[name] ?? "";
      const isExact = value === "" || name === "longitude" || name === "latitude";
      if (numeric) return element("td", { className: "number" }, isExact ? value : rounded(value));
      const isCut = ["regions", "peaks"].includes(this.name) && value.length > 24;
      const look = isCut ? { className: "cut", title: value } : { className: value.length > 40 ? "long" : "" };
      return element("td", look, element("bdi", {}, value));
    });
    if (this.choose) {
      const ariaLabel = `Show ${this.columns[0].name} ${row[this.columns[0].name]}`;
      cells.unshift(element("td", {}, button("Show", () => this.choose(row), { ariaLabel })));
    }
    return element("tr", {}, ...cells);
  }

  /** Save the rows that the search leaves, in their present order. */
  download() {
    const names = this.table.columns.map((column) => column.name);
    const lines = [names, ...this.found.map((row) => names.map((name) => row[name]))];
    const text = lines.map((cells) => `${cells.map(tsvCell).join("\t")}\n`).join("");
    const href = URL.createObjectURL(new Blob([text], { type: "text/tab-separated-values" }));
    element("a", { href, download: `${this.name}.tsv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
