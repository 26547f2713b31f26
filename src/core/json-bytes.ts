/** About 30 kB of alerts. */
const ITEMS_A_PIECE = 64;
/** A job's alerts lie no deeper than `notices[0].alerts`. */
const MAX_DEPTH = 3;

/**
 * `JSON.stringify` of plain data, in UTF-8. Long lists are written a piece at a time, since V8 maps fresh memory for
 * each string over 128 KiB, and makes all of a string twice as large for one character outside Latin-1.
 */
export function jsonBytes(value: object): Buffer {
  const pieces: Buffer[] = [];
  let text = '';
  const put = (one: unknown, depth: number): void => {
    if (!holdsLongList(one, depth)) text += JSON.stringify(one) ?? 'null';
    else if (Array.isArray(one)) putList(one, depth);
    else putObject(one, depth);
  };
  const putObject = (object: object, depth: number): void => {
    let before = '{';
    for (const [key, field] of Object.entries(object)) {
      if (field === undefined) continue;
      text += `${before}${JSON.stringify(key)}:`;
      put(field, depth + 1);
      before = ',';
    }
    text += '}';
  };
  const putList = (list: unknown[], depth: number): void => {
    const step = list.length > ITEMS_A_PIECE ? ITEMS_A_PIECE : 1;
    for (let at = 0; at < list.length; at += step) {
      text += at === 0 ? '[' : ',';
      if (step === 1) {
        put(list[at], depth + 1);
      } else {
        pieces.push(Buffer.from(text), Buffer.from(JSON.stringify(list.slice(at, at + step))).subarray(1, -1));
        text = '';
      }
    }
    text += ']';
  };
  put(value, 0);
  return pieces.length === 0 ? Buffer.from(text) : Buffer.concat([...pieces, Buffer.from(text)]);
}

function holdsLongList(value: unknown, depth: number): value is object {
  if (typeof value !== 'object' || value === null) return false;
  if (Array.isArray(value) && value.length > ITEMS_A_PIECE) return true;
  return depth < MAX_DEPTH && Object.values(value).some((part) => holdsLongList(part, depth + 1));
}
