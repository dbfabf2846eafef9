// Uses the page as a reader would, and leaves what it finds in the document.
addEventListener("load", () => {
  const one = (selector) => document.querySelector(selector);
  const each = (selector, read) => [...document.querySelectorAll(selector)].map(read);
  const slide = (slider, value) => {
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
  };
  const time = () => one("#clock b").textContent;
  const found = { errors, heading: one("h1").textContent, moments: [], present: [] };

  for (let step = 0; step <= one("#slider").max; step++) {
    slide(one("#slider"), step);
    if (step === 1) found.firstValue = one("#events .value").textContent;
    found.present.push(each("#drawing .wire:not(.absent)", (wire) => wire.dataset.states).join());
    found.moments.push({
      time: time(),
      state: one("#drawing .badge").textContent,
      parked: each("#drawing .block.parked", (block) => block.dataset.path),
      absent: each("#drawing .block.absent", (block) => block.dataset.path),
      wires: each("#drawing .wire.carries", (wire) => wire.dataset.to),
    });
  }

  const drag = (from, to) => {
    const chart = one("#timeline .chart");
    const { left, width } = chart.getBoundingClientRect();
    chart.dispatchEvent(new PointerEvent("pointerdown", { clientX: left + from * width }));
    chart.dispatchEvent(new PointerEvent("pointerup", { clientX: left + to * width }));
  };
  const jumps = [() => one("#previous-change").click(), () => one("#outputs tbody tr").click(), () => drag(0.95, 0.95)];
  found.jumps = jumps.map((jump) => (jump(), time()));
  found.zoomed = [() => drag(0.3, 0.6), () => one("#unzoom").click()].map((zoom) => (zoom(), !one("#unzoom").hidden));

  const picture = one(".cells img");
  found.grid = { size: [picture.naturalWidth, picture.naturalHeight], caption: one(".cells figcaption").textContent };
  slide(one(".cells input"), 1);
  found.grid.slid = one(".cells .legend span:last-child").textContent;
  found.errorBars = each(".error-bar", String).length;
  found.injected = "hacked" in window || one("[onerror]") !== null;
  found.badNumbers = each("svg", (drawing) => /NaN|Infinity|undefined/.test(drawing.outerHTML)).includes(true);

  const result = Object.assign(document.createElement("script"), { id: "found", type: "application/json" });
  result.textContent = JSON.stringify(found).replaceAll("<", "\\u003c");
  document.body.append(result);
});
