import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../api.ts';
import { Allowed, me } from '../people/me.tsx';
import { Shared, store, stored } from '../shared.ts';
import type { Children } from './basics.tsx';

/** The open one. It lives above the pages, so that a row which leaves the list does not take it along. */
export const dialog = new Shared<VNode | undefined>(undefined);

export type Fields = (name: string) => string | undefined;

interface DialogProps extends Children {
  title: string;
  /** The name of the main button. It closes the dialog, unless `onSubmit` throws. */
  action?: string;
  onSubmit?: (field: Fields) => Promise<void>;
}

export function Dialog({ title, action, onSubmit, children }: DialogProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const [state, setState] = useState<{ busy?: boolean; error?: string }>({});
  useLayoutEffect(() => element.current?.showModal(), []);

  async function submit(form: HTMLFormElement): Promise<void> {
    const data = new FormData(form);
    const field: Fields = (name) => String(data.get(name) ?? '').trim() || undefined;
    if (data.has('by')) store('name', field('by'));
    setState({ busy: true });
    try {
      await onSubmit?.(field);
      element.current?.close();
    } catch (error) {
      setState({ error: messageOf(error) });
    }
  }

  return (
    <dialog ref={element} aria-label={title} onClose={() => dialog.set(undefined)}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (!state.busy) void submit(event.currentTarget);
        }}
      >
        <h2>{title}</h2>
        {children}
        {state.error && (
          <p class="error" role="alert">
            {state.error}.
          </p>
        )}
        <footer>
          {action && (
            <button type="submit" class="primary" aria-busy={state.busy}>
              {action}
            </button>
          )}
          <button type="button" onClick={() => element.current?.close()}>
            {action ? 'Cancel' : 'Close'}
          </button>
        </footer>
      </form>
    </dialog>
  );
}

interface DialogButtonProps extends Children {
  opens: VNode;
  shortcut?: string;
  primary?: boolean;
}

/** Opens a dialog that changes something, so a viewer does not see it. */
export function DialogButton({ opens, shortcut, primary, children }: DialogButtonProps): VNode {
  return (
    <Allowed>
      <button
        type="button"
        class={primary ? 'primary' : undefined}
        data-key={shortcut}
        onClick={() => dialog.set(opens)}
      >
        {children}
      </button>
    </Allowed>
  );
}

/** Only for someone whose name the receiver does not know. */
export function NameField(): VNode | null {
  if (me.value?.name !== undefined) return null;
  return (
    <label>
      Your name
      <input name="by" maxLength={100} defaultValue={stored('name')} />
    </label>
  );
}

export function NoteFields({ comment }: { comment?: string | undefined }): VNode {
  return (
    <div class="fields">
      <label class="wide">
        Comment
        <input name="comment" maxLength={1000} autocomplete="off" defaultValue={comment} />
      </label>
      <NameField />
    </div>
  );
}

/** What `NoteFields` hold. */
export const authorOf = (field: Fields): Record<'by' | 'comment', string | undefined> => ({
  by: field('by'),
  comment: field('comment'),
});
