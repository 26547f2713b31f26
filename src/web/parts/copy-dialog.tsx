import type { VNode } from 'preact';
import { type Resource, toast } from '../live.ts';
import { Loaded } from './basics.tsx';
import { Dialog } from './dialog.tsx';

/** The clipboard API is missing on plain HTTP from another host, where the old command still works. */
async function copy(): Promise<void> {
  const box = document.querySelector<HTMLTextAreaElement>('dialog textarea');
  box?.select();
  if (isSecureContext) await navigator.clipboard.writeText(box?.value ?? '');
  else if (!document.execCommand('copy')) throw new Error('copy the selected text by hand');
  toast.set({ text: 'It is on the clipboard.' });
}

interface CopyDialogProps {
  title: string;
  label: string;
  text: Resource<string>;
  wrap?: 'soft' | 'off';
}

/** Text that people can change before they copy it. */
export function CopyDialog({ title, label, text, wrap = 'off' }: CopyDialogProps): VNode {
  return (
    <Dialog title={title} action="Copy" onSubmit={copy}>
      <Loaded from={text}>
        {(value) => (
          <textarea class="code" aria-label={label} rows={22} wrap={wrap} spellcheck={false} defaultValue={value} />
        )}
      </Loaded>
    </Dialog>
  );
}
