// Streamlit calls the default export whenever `data` changes. site_map.py puts WORLD and place_names.js before it.
// Users' text only ever goes through textContent and setAttribute: Leaflet reads a plain string as HTML.
const L = window.L;
const MOST_PINS = 300; // beyond this, suppliers are dots on a canvas until they are pointed at or selected
const EARTH_KM = 6371.0088;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const identity = (kind, name) => `${kind} ${name}`;

function textNode(text) {
  const node = document.createElement("span");
  node.textContent = text;
  return node;
}

// The edge of a footprint on the globe, by great circles. One that covers a pole is closed along the map's edge.
function footprint([latitude, longitude], km) {
  const rad = Math.PI / 180, from = latitude * rad, arc = Math.min(km / EARTH_KM, Math.PI - 1e-6);
  const north = arc > Math.PI / 2 - from, south = arc > Math.PI / 2 + from;
  const edge = [];
  for (let bearing = 1; bearing < 360; bearing += 2) {
    const to = Math.asin(Math.sin(from) * Math.cos(arc) + Math.cos(from) * Math.sin(arc) * Math.cos(bearing * rad));
    const east = Math.atan2(
      Math.sin(bearing * rad) * Math.sin(arc) * Math.cos(from), Math.cos(arc) - Math.sin(from) * Math.sin(to));
    edge.push([to / rad, longitude + (north && south && east < 0 ? east + 2 * Math.PI : east) / rad]);
  }
  if (north && south) return [[[90, longitude], [90, longitude + 360], [-90, longitude + 360], [-90, longitude]], edge];
  if (!north && !south) return edge;
  const pole = north ? 90 : -90;
  return [[pole, longitude - 180], ...edge.sort((a, b) => a[1] - b[1]), [pole, longitude + 180]];
}

class SiteMap {
  constructor(element, data) {
    Object.assign(this, { element, planar: data.planar, view: data.view, pending: [], drawn: new Map(), last: 0 });
    element.classList.toggle("plane", data.planar);
    element.style.height = `min(${data.height}px, 80vw)`;
    element.setAttribute("aria-label", "Map. Arrow keys move the view, and Enter acts as a click at its centre.");
    const space = data.planar
      ? { crs: L.CRS.Simple, minZoom: -45, maxZoom: 30 }
      : { minZoom: 0.5, maxZoom: 12, maxBounds: [[-85, -360], [88, 360]] };
    const map = (this.map = L.map(element, {
      ...space, attributionControl: false, doubleClickZoom: false, zoomSnap: 0.25, zoomAnimation: false,
      scrollWheelZoom: false,
    }));
    this.canvas = L.canvas({ tolerance: 2, pane: "shadowPane" });
    const kept = JSON.parse(sessionStorage.getItem(this.view));
    if (kept) map.setView(...kept);
    else this.fit(data.markers);
    if (data.planar) this.addRules();
    else L.geoJSON(WORLD, { interactive: false, style: { className: "land", weight: 0.6 } }).addTo(map);
    this.names = new PlaceNames(map, data.planar);
    this.addFitButton();
    map.on("moveend", () => sessionStorage.setItem(this.view, JSON.stringify([map.getCenter(), map.getZoom()])));
    // The wheel scrolls the page until the map has been used.
    map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
    map.on("click", (event) => event.originalEvent.detail < 2 && this.send("click", null, event.latlng));
    element.addEventListener("keydown", (event) => {
      if (event.target !== element) return;
      if (event.key === "Enter") this.send("click", null, map.getCenter());
    });
    new ResizeObserver(() => element.isConnected && element.clientWidth && map.invalidateSize()).observe(element);
  }

  position([first, second]) {
    return this.planar ? L.latLng(second, first) : L.latLng(first, second);
  }

  // Convert a position on the map to a study's coordinates, with no more digits than one pixel can resolve.
  point(position) {
    const digits = this.planar ? Math.ceil(Math.log10(2 ** this.map.getZoom())) : 4;
    const round = (value) => (digits >= 0 ? Number(value.toFixed(digits)) : Math.round(value));
    if (this.planar) return [round(position.lng), round(position.lat)];
    return [round(Math.max(-90, Math.min(90, position.lat))), round(position.wrap().lng)];
  }

  fit(markers) {
    const bounds = L.latLngBounds(markers.map((marker) => this.position(marker.point)));
    const spread = markers.length > 1 && !bounds.getNorthEast().equals(bounds.getSouthWest());
    if (spread) this.map.fitBounds(bounds, { padding: [35, 35], animate: false, maxZoom: this.planar ? 30 : 7 });
    else if (this.planar) this.map.setView(markers.length ? bounds.getCenter() : [50, 50], 2);
    else this.map.fitBounds([[-50, -160], [68, 175]], { animate: false });
  }

  addFitButton() {
    const bar = L.DomUtil.create("div", "leaflet-bar");
    const button = Object.assign(L.DomUtil.create("a", "", bar), { href: "#", role: "button", textContent: "⤢" });
    button.title = button.ariaLabel = "Show all sites";
    L.DomEvent.disableClickPropagation(bar).on(button, "click", (event) => {
      L.DomEvent.stop(event);
      this.fit(this.data.markers);
    });
    Object.assign(L.control({ position: "topleft" }), { onAdd: () => bar }).addTo(this.map);
  }

  // A plane has no land to go by, so it gets labelled grid lines.
  addRules() {
    const layer = L.layerGroup().addTo(this.map);
    const rule = (ends, value, iconAnchor) => {
      L.polyline(ends, { className: "rule", weight: 1, interactive: false }).addTo(layer);
      const html = textNode(Number(value.toPrecision(12)).toLocaleString("en", { maximumFractionDigits: 12 }));
      const icon = L.divIcon({ className: "tick", html, iconSize: null, iconAnchor });
      L.marker(ends[0], { icon, interactive: false, keyboard: false }).addTo(layer);
    };
    const draw = () => {
      layer.clearLayers();
      const { _southWest: low, _northEast: high } = this.map.getBounds();
      const rough = 70 / 2 ** this.map.getZoom(), power = 10 ** Math.floor(Math.log10(rough));
      const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
      const ticks = (from, to) =>
        Array.from({ length: Math.ceil((to - from) / step) }, (_, n) => (Math.ceil(from / step) + n) * step);
      for (const x of ticks(low.lng, high.lng)) rule([[low.lat, x], [high.lat, x]], x, [-3, 18]);
      for (const y of ticks(low.lat, high.lat)) rule([[y, high.lng], [y, low.lng]], y, [45, 16]);
    };
    this.map.on("moveend", draw);
    draw();
  }

  send(action, marker, position) {
    this.last = Math.max(this.last + 1, Date.now());
    const point = position ? this.point(position) : [];
    this.pending.push({ number: this.last, action, kind: marker?.kind ?? null, name: marker?.name ?? "", point });
    this.publish("events", [...this.pending]);
  }

  pin(marker, selected) {
    const size = marker.kind === "supplier" && !marker.starred ? 14 : 20;
    const className = `pin ${marker.kind}${selected ? " selected" : ""}${marker.faint ? " faint" : ""}`;
    const html = marker.starred ? "★" : { supplier: "", firm: "⌂", maker: "M", hazard: "!" }[marker.kind];
    const pin = L.marker(this.position(marker.point), {
      icon: L.divIcon({ className, html, iconSize: [size, size] }),
      draggable: marker.draggable,
      zIndexOffset: selected ? 2000 : size > 14 ? 1000 : 0,
    });
    pin.bindTooltip(() => textNode([marker.name, marker.note].filter(Boolean).join("\n")), { offset: [size / 2, 0] });
    pin.on("click", () => this.send("select", marker));
    pin.on("dragstart", () => (this.held = pin));
    pin.on("dragend", () => {
      this.held = null;
      this.moved(marker, pin);
    });
    pin.on("add", () => {
      const icon = pin.getElement();
      icon.style.background = marker.kind === "firm" ? "#22303f" : marker.colour;
      icon.setAttribute("aria-label", marker.name);
      icon.addEventListener("keydown", (event) => this.key(event, marker, pin));
      icon.addEventListener("keyup", (event) => event.key in ARROWS && marker.draggable && this.moved(marker, pin));
    });
    return pin;
  }

  moved(marker, pin) {
    const entry = this.drawn.get(identity(marker.kind, marker.name));
    if (entry) entry.look = null; // it is redrawn where the study has it, also when the move is refused
    this.send("move", marker, pin.getLatLng());
  }

  key(event, marker, pin) {
    if (event.key in ARROWS && marker.draggable) {
      const step = L.point(ARROWS[event.key]).multiplyBy(event.shiftKey ? 1 : 8);
      pin.setLatLng(this.map.unproject(this.map.project(pin.getLatLng()).add(step)));
    } else if (event.key === "Enter" || event.key === " ") this.send("select", marker);
    else if (event.key === "Delete" || event.key === "Backspace") this.send("delete", marker);
    else return;
    L.DomEvent.stop(event);
  }

  dot(marker) {
    const style = { radius: 4, weight: 0.7, color: "#fff", fillColor: marker.colour, fillOpacity: marker.faint ? 0.25 : 1 };
    const dot = L.circleMarker(this.position(marker.point), { ...style, renderer: this.canvas, bubblingMouseEvents: false });
    return dot.on("click", () => this.send("select", marker)).on("mouseover", () => {
      if (this.held) return;
      this.raised?.remove();
      this.raised = this.pin(marker, false).addTo(this.map);
    });
  }

  link(marker, end) {
    const ends = [this.position(marker.point), this.position(end)];
    return L.polyline(ends, { color: marker.colour, weight: 1.5, dashArray: "4 4", interactive: false });
  }

  area(marker) {
    const style = { color: marker.colour, weight: 1, fillOpacity: marker.faint ? 0.05 : 0.15, interactive: false };
    if (this.planar) return [L.circle(this.position(marker.point), { ...style, radius: marker.radius })];
    const [latitude, longitude] = marker.point;
    return [-360, 0, 360].map((turn) => L.polygon(footprint([latitude, longitude + turn], marker.radius), style));
  }

  // Only what changed is redrawn, so a drag, the focus and thousands of dots all survive a rerun.
  update(data, publish) {
    Object.assign(this, { data, publish, pending: this.pending.filter((event) => event.number > data.seen) });
    const selection = data.selected && identity(...data.selected);
    const moving = new Set(this.pending.filter((e) => e.action === "move").map((e) => identity(e.kind, e.name)));
    const focus = this.element.getRootNode().activeElement;
    const before = this.drawn;
    this.drawn = new Map();
    if (this.raised !== this.held) this.raised?.remove();
    for (const marker of data.markers) {
      const id = identity(marker.kind, marker.name), selected = id === selection;
      const asPin = selected || marker.kind !== "supplier" || marker.starred || data.markers.length <= MOST_PINS;
      const look = JSON.stringify([marker, selected, asPin]), old = before.get(id);
      if (old && (old.look === look || old.layers[0] === this.held || moving.has(id))) {
        this.drawn.set(id, old);
        before.delete(id);
        continue;
      }
      const layers = [asPin ? this.pin(marker, selected) : this.dot(marker), ...(marker.radius ? this.area(marker) : [])];
      layers.push(...marker.links.map((end) => this.link(marker, end)));
      layers.forEach((layer) => layer.addTo(this.map));
      this.drawn.set(id, { look, layers });
      if (focus && old?.layers[0].getElement() === focus) layers[0].getElement()?.focus({ preventScroll: true });
      if (selected) this.map.panInside(layers[0].getLatLng(), { padding: [12, 12] });
    }
    for (const { layers } of before.values()) layers.forEach((layer) => layer.remove());
    const firmFirst = [...data.markers].sort((a, b) => (b.kind === "firm") - (a.kind === "firm"));
    this.names.show(firmFirst.map((marker) => ({ name: marker.name, position: this.position(marker.point) })));
  }
}

export default function ({ parentElement, data, setStateValue }) {
  let element = parentElement.querySelector(".map");
  if (element.siteMap && element.siteMap.view !== data.view) {
    element.siteMap.map.remove();
    element.replaceWith((element = Object.assign(document.createElement("div"), { className: "map" })));
  }
  element.siteMap ??= new SiteMap(element, data);
  element.siteMap.update(data, setStateValue);
}
