// Names on the map: of the sites, then of countries, then of towns from the largest down. A name that would touch an
// earlier one, or a pin, is left out. site_map.py defines WORLD, COUNTRY_NAMES by code, and TOWNS as
// [name, latitude, longitude].
const MOST_NAMED_SITES = 60; // in view
const TOWNS_FROM_ZOOM = 3;
const NAME_HEIGHT = 14; // pixels, as are the next three
const LETTER_WIDTH = { site: 6.8, country: 7.2, town: 5.8 };
const PIN_RADIUS = 9;
const ROOM_AROUND_A_TOWN = 22;

// Each country's name, with the middle and the width in degrees of its largest piece of land. The widest comes first.
function countryNames() {
  const named = WORLD.features.map(({ properties, geometry }) => {
    const pieces = geometry.coordinates.map(([ring]) => {
      const bounds = window.L.latLngBounds(ring.map(([east, north]) => [north, east]));
      const width = bounds.getEast() - bounds.getWest();
      return { ring, width, size: width * (bounds.getNorth() - bounds.getSouth()) };
    });
    const { ring, width } = pieces.reduce((largest, piece) => (piece.size > largest.size ? piece : largest));
    return { name: COUNTRY_NAMES[properties.code] ?? properties.name, position: centroid(ring), width };
  });
  return named.sort((a, b) => b.width - a.width);
}

// The centre of gravity of a closed ring of [longitude, latitude], as [latitude, longitude].
function centroid(ring) {
  let area = 0, east = 0, north = 0;
  ring.slice(1).forEach(([x, y], before) => {
    const [lastX, lastY] = ring[before], cross = lastX * y - x * lastY;
    area += cross;
    east += (lastX + x) * cross;
    north += (lastY + y) * cross;
  });
  return area ? [north / (3 * area), east / (3 * area)] : [ring[0][1], ring[0][0]];
}

class PlaceNames {
  constructor(map, planar) {
    Object.assign(this, { map, planar, sites: [], countries: planar ? [] : countryNames() });
    this.pane = map.createPane("names");
    this.pane.style.zIndex = 450; // over the land and the footprints, under the pins
    this.pane.setAttribute("aria-hidden", "true");
    map.on("moveend viewreset", () => this.draw());
  }

  // `sites` are {name, position}.
  show(sites) {
    this.sites = sites;
    this.draw();
  }

  draw() {
    const { map } = this, view = map.getBounds();
    const pixel = (position) => map.latLngToContainerPoint(position);
    const sites = this.sites.filter((site) => view.contains(site.position)).map((site) => [site.name, pixel(site.position)]);
    this.pane.replaceChildren();
    this.taken = sites.map(([, { x, y }]) => [x - PIN_RADIUS, y - PIN_RADIUS, x + PIN_RADIUS, y + PIN_RADIUS]);
    for (const [name, { x, y }] of sites.length <= MOST_NAMED_SITES ? sites : []) {
      const text = name.length > 24 ? `${name.slice(0, 23)}…` : name, width = text.length * LETTER_WIDTH.site;
      const gap = PIN_RADIUS + 4;
      const sides = [[x + gap, y], [x - gap - width, y], [x - width / 2, y - gap - 5], [x - width / 2, y + gap + 5]];
      sides.some(([left, middle]) => this.write("site", text, left, middle, 0));
    }
    const pixelsPerDegree = (256 * 2 ** map.getZoom()) / 360;
    for (const { name, position, width } of this.countries) {
      const { x, y } = pixel(position), length = name.length * LETTER_WIDTH.country;
      if (width * pixelsPerDegree > 0.8 * length) this.write("country", name, x - length / 2, y, 3);
    }
    if (this.planar || map.getZoom() < TOWNS_FROM_ZOOM) return;
    for (const [name, ...position] of TOWNS) {
      if (!view.contains(position)) continue;
      const { x, y } = pixel(position);
      this.write("town", name, x + 5, y, ROOM_AROUND_A_TOWN);
    }
  }

  // Write a name if it fits in the map with `room` pixels free around it, and return whether it did.
  write(kind, text, left, middle, room) {
    const size = this.map.getSize(), top = middle - NAME_HEIGHT / 2;
    const right = left + text.length * LETTER_WIDTH[kind], bottom = top + NAME_HEIGHT;
    const touches = ([l, t, r, b]) => left - room < r && l < right + room && top - room < b && t < bottom + room;
    if (left < 0 || top < 0 || right > size.x || bottom > size.y || this.taken.some(touches)) return false;
    this.taken.push([left, top, right, bottom]);
    const label = Object.assign(document.createElement("span"), { className: `place ${kind}`, textContent: text });
    window.L.DomUtil.setPosition(label, this.map.containerPointToLayerPoint([left, top]).round());
    this.pane.append(label);
    return true;
  }
}
