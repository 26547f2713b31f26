import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { SignInMethods } from '../../api/auth/responses.ts';
import { authRequest, messageOf, setToken, token, unlock } from '../api.ts';
import { withQuery } from '../route.ts';

const RETRY_MS = 2000;

type Submission = SubmitEvent & { currentTarget: HTMLFormElement };

function dataOf(event: Submission): FormData {
  event.preventDefault();
  return new FormData(event.currentTarget);
}

function Refusal({ text }: { text: string | undefined }): VNode | null {
  if (!text) return null;
  return (
    <p class="error" role="alert">
      {text}.
    </p>
  );
}

function PasswordForm(): VNode {
  const [state, setState] = useState<{ busy?: boolean; error?: string }>({});
  const onSubmit = (event: Submission): void => {
    const data = dataOf(event);
    if (state.busy) return;
    setState({ busy: true });
    authRequest('sign-in', { name: String(data.get('name')).trim(), password: data.get('password') }).then(
      unlock,
      (error) => setState({ error: messageOf(error) }),
    );
  };
  return (
    <form onSubmit={onSubmit}>
      <label>
        Name
        <input name="name" autocomplete="username" autocapitalize="none" required />
      </label>
      <label>
        Password
        <input name="password" type="password" autocomplete="current-password" required />
      </label>
      <Refusal text={state.error} />
      <button type="submit" class="primary" aria-busy={state.busy}>
        Sign in
      </button>
    </form>
  );
}

function TokenForm(): VNode {
  const onSubmit = (event: Submission): void => {
    const data = dataOf(event);
    setToken(String(data.get('token')).trim(), data.has('keep'));
  };
  return (
    <form onSubmit={onSubmit}>
      <label>
        Token
        <input name="token" type="password" autocomplete="current-password" pattern="[ -~]+" required />
      </label>
      {token.value === undefined ? (
        <p class="quiet">
          It is <code>http.token</code>, or yours under <code>http.users</code>, in the receiver's configuration.
        </p>
      ) : (
        <Refusal text="The receiver refused that token" />
      )}
      <label class="inline">
        <input name="keep" type="checkbox" /> Keep it in this browser
      </label>
      <button type="submit" class="primary">
        Open the console
      </button>
    </form>
  );
}

function useMethods(): { methods?: SignInMethods; error?: string } {
  const [state, setState] = useState<{ methods?: SignInMethods; error?: string }>({});
  useEffect(() => {
    if (state.methods?.open) unlock();
    if (state.methods) return;
    const ask = (): Promise<void> =>
      authRequest('methods')
        .then((response) => response.json())
        .then(
          (methods) => setState({ methods }),
          (error) => setState({ error: messageOf(error) }),
        );
    const timer = setTimeout(ask, state.error ? RETRY_MS : 0);
    return () => clearTimeout(timer);
  }, [state]);
  return state;
}

export function SignIn(): VNode {
  const { methods, error } = useMethods();
  const [wantsToken, setWantsToken] = useState(token.value !== undefined);
  const card = useRef<HTMLDivElement>(null);
  const hasOther = methods?.password || methods?.oidc !== undefined;
  const byToken = methods?.token && (wantsToken || !hasOther);
  useLayoutEffect(() => card.current?.querySelector('input')?.focus(), [methods, byToken]);
  useEffect(() => {
    document.title = 'Sign in · Trapline';
  }, []);
  return (
    <main class="sign-in">
      <div class="card" ref={card}>
        <h1 class="brand">
          <img src="icon.svg" alt="" /> Trapline
        </h1>
        <Refusal text={error} />
        {!byToken && methods?.oidc !== undefined && (
          <a
            class={methods.password ? 'button' : 'button primary'}
            href={withQuery('auth/oidc', { page: location.hash })}
            onClick={() => setToken(undefined)}
          >
            Sign in with {methods.oidc}
          </a>
        )}
        {byToken ? <TokenForm /> : methods?.password && <PasswordForm />}
        {methods?.token && hasOther && (
          <button type="button" class="link" onClick={() => setWantsToken(!wantsToken)}>
            {wantsToken ? 'Sign in another way' : 'Use a token'}
          </button>
        )}
      </div>
    </main>
  );
}
