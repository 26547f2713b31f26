export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const values = lists.get(key);
  if (values) values.push(value);
  else lists.set(key, [value]);
}
