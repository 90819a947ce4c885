// The two pictures of a column. Both show the square of side 2·REACH round the origin.
import { MODES, SPREAD } from './ring-gan.js';

const REACH = 3;

function clear(canvas) {
  const context = canvas.getContext('2d');
  const scale = canvas.width / (2 * REACH);
  context.setTransform(scale, 0, 0, -scale, canvas.width / 2, canvas.height / 2);
  context.clearRect(-REACH, -REACH, 2 * REACH, 2 * REACH);
  return context;
}

function disc(context, [x, y], radius, colour) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = colour;
  context.fill();
}

function line(context, points, width, colour) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  Object.assign(context, { lineWidth: width, strokeStyle: colour, lineJoin: 'round' });
  context.stroke();
}

export function drawPath(canvas, path, colour) {
  const context = clear(canvas);
  const ends = [-REACH, REACH];
  for (const axis of [ends.map((x) => [x, 0]), ends.map((y) => [0, y])])
    line(context, axis, 0.012, '#cbd2d9');
  line(context, path, 0.03, colour);
  disc(context, [0, 0], 0.06, '#1f2933');
  disc(context, path.at(-1), 0.09, colour);
}

export function drawPoints(canvas, points, colour) {
  const context = clear(canvas);
  for (const mode of MODES) disc(context, mode, 3 * SPREAD, '#dde2e7');
  for (const point of points) disc(context, point, 0.035, `${colour}99`);
}
