export const SHORTCUTS: [key: string, does: string][] = [
  ['/', 'Search'],
  ['j', 'Next row'],
  ['k', 'Previous row'],
  ['Enter', 'Open the row'],
  ['x', 'Select the row'],
  ['a', 'Acknowledge'],
  ['s', 'Silence'],
  ['r', 'Resolve'],
  ['t', 'Tune'],
  ['p', 'Pause or resume updates'],
  ['?', 'This list'],
];

function moveRow(by: number): void {
  const links = [...document.querySelectorAll<HTMLElement>('main a.row-link')];
  const row = document.activeElement?.closest('tr, li');
  const at = links.findIndex((link) => link.closest('tr, li') === row);
  links[Math.min(Math.max(at + by, 0), links.length - 1)]?.focus();
}

/** A key works the control that has it as `data-key`: that of the selection, else the focused row, else the page. */
function controlFor(key: string): HTMLElement | undefined {
  const named = `[data-key="${CSS.escape(key)}"]`;
  return (
    document.querySelector<HTMLElement>(`.selection ${named}`) ??
    document.activeElement?.closest('tr')?.querySelector<HTMLElement>(named) ??
    [...document.querySelectorAll<HTMLElement>(named)].find((control) => !control.closest('tr'))
  );
}

export function onKey(event: KeyboardEvent): void {
  const { key, target } = event;
  const typing = target instanceof Element && target.matches('input:not([type=checkbox]), textarea, select');
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]')) return;
  if (typing) {
    if (key === 'ArrowDown' && target.matches('[type=search]')) moveRow(1);
    return;
  }
  if (key === 'j' || key === 'k') {
    moveRow(key === 'j' ? 1 : -1);
    return;
  }
  const control = controlFor(key);
  if (!control) return;
  event.preventDefault();
  if (control.matches('[type=search]')) control.focus();
  else control.click();
}
