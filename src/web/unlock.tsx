import type { VNode } from 'preact';
import { setToken, token } from './api.ts';

export function Unlock(): VNode {
  const onSubmit = (event: SubmitEvent & { currentTarget: HTMLFormElement }): void => {
    event.preventDefault();
    const data = new FormData(event.currentTarget);
    setToken(String(data.get('token')).trim(), data.has('keep'));
  };
  return (
    <main class="unlock">
      <form class="card" onSubmit={onSubmit}>
        <h1 class="brand">
          <img src="icon.svg" alt="" /> Trapline
        </h1>
        <label>
          Token
          <input
            name="token"
            type="password"
            autocomplete="current-password"
            pattern="[ -~]+"
            required
            ref={(input) => input?.focus()}
          />
        </label>
        {token.value === undefined ? (
          <p class="quiet">
            It is <code>http.token</code> in the receiver's configuration.
          </p>
        ) : (
          <p class="error" role="alert">
            The receiver refused that token.
          </p>
        )}
        <label class="inline">
          <input name="keep" type="checkbox" /> Keep it in this browser
        </label>
        <button type="submit" class="primary">
          Open the console
        </button>
      </form>
    </main>
  );
}
