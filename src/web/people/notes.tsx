import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Note, NotePage } from '../../api/history/responses.ts';
import { change, useResource } from '../live.ts';
import { Card, complain, Empty, Loaded, Outside, Time } from '../parts/basics.tsx';
import { Dialog, DialogButton, NameField } from '../parts/dialog.tsx';
import type { Query } from '../route.ts';
import { store } from '../shared.ts';
import { useMay } from './me.tsx';

const LISTED = 100;

export function NoteText({ text }: Pick<Note, 'text'>): VNode {
  return (
    <blockquote>
      {text.split(/\r?\n/).map((line, at) => (
        <p key={at}>
          <Outside text={line} />
        </p>
      ))}
    </blockquote>
  );
}

function addNote(path: string, text: unknown, by: string | undefined): Promise<void> {
  return change('POST', `${path}/notes`, { text, by }, () => 'Note added.');
}

function NoteBox(): VNode {
  return (
    <textarea
      class="prose"
      name="text"
      rows={3}
      required
      maxLength={10_000}
      aria-label="New note"
      placeholder="Add a note"
    />
  );
}

function NoteForm({ path }: { path: string }): VNode {
  const [busy, setBusy] = useState(false);
  async function add(form: HTMLFormElement): Promise<void> {
    const data = new FormData(form);
    const by = String(data.get('by') ?? '').trim() || undefined;
    if (data.has('by')) store('name', by);
    await addNote(path, data.get('text'), by);
    const box = form.querySelector('textarea');
    if (box) box.value = '';
  }
  return (
    <form
      class="note-form"
      onSubmit={(event) => {
        event.preventDefault();
        if (busy) return;
        setBusy(true);
        void add(event.currentTarget)
          .catch(complain)
          .finally(() => setBusy(false));
      }}
    >
      <NoteBox />
      <div class="fields">
        <NameField />
        <button type="submit" aria-busy={busy}>
          Add note
        </button>
      </div>
    </form>
  );
}

export function NoteButton({ path, summary }: { path: string; summary: string }): VNode {
  const form = (
    <Dialog title="Add a note" action="Add note" onSubmit={(field) => addNote(path, field('text'), field('by'))}>
      <p>
        <Outside text={summary} />
      </p>
      <NoteBox />
      <NameField />
    </Dialog>
  );
  return <DialogButton opens={form}>Note</DialogButton>;
}

/** With a `path`, that of the alert or the incident in the API, a note can be added. */
export function Notes({ about, path }: { about: Query; path?: string | undefined }): VNode {
  const page = useResource<NotePage>('/notes', { ...about, limit: LISTED }, 'slowly');
  const adds = useMay() && path !== undefined;
  return (
    <Card title="Notes">
      <Loaded from={page} small>
        {({ notes }) => (
          <>
            {notes.length === 0 && !adds && <Empty>There are none.</Empty>}
            <ol class="entries">
              {notes.toReversed().map(({ id, at, by, text }) => (
                <li key={id}>
                  <div class="sub">
                    {by && (
                      <strong>
                        <Outside text={by} />
                      </strong>
                    )}
                    <Time at={at} />
                  </div>
                  <NoteText text={text} />
                </li>
              ))}
            </ol>
          </>
        )}
      </Loaded>
      {adds && page.data && <NoteForm path={path} />}
    </Card>
  );
}
