import { render } from 'preact';
import { App } from './app.tsx';
import { applyTheme } from './bar.tsx';
import { onKey } from './keys.ts';
import { stayLive } from './live.ts';

applyTheme();
addEventListener('keydown', onKey);
render(<App />, document.body.appendChild(document.createElement('div')));
void stayLive();
