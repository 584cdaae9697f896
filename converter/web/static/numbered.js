// A box of text with the numbers of its lines beside it.

export class NumberedText {
  constructor(box) {
    Object.assign(this, { box, gutter: box.previousElementSibling, first: 1, marked: null });
    box.addEventListener("input", () => this.number());
    box.addEventListener("scroll", () => (this.gutter.scrollTop = box.scrollTop));
  }

  show(text, first = 1, marked = null) {
    Object.assign(this, { first, marked });
    if (this.box.value !== text) this.box.value = text;
    this.number();
  }

  scrollToMark() {
    const lineHeight = this.box.scrollHeight / this.box.value.split("\n").length;
    this.box.scrollTop = (this.marked - this.first) * lineHeight - this.box.clientHeight / 2;
  }

  number() {
    const numbers = this.box.value.split("\n").map((line, index) => this.first + index);
    // The empty lines at the end let it scroll as far as a box with a scroll bar does.
    this.gutter.textContent = `${numbers.map((number) => (number === this.marked ? `▶ ${number}` : number)).join("\n")}\n\n\n`;
  }
}
