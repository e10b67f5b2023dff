import type { ReactNode } from 'react';
import { useMay } from '../../api/me.ts';
import { Allowed } from '../allowed.tsx';
import { DialogButton } from '../form/dialog-button.tsx';
import { Notice } from '../notice.tsx';
import { UnlockDialog } from './unlock-dialog.tsx';

/** `children` says what waits for the key. */
export function LockedNotice({ name, children }: { name: string; children: string }): ReactNode {
  const mayUnlock = useMay('administer');
  const unlock = (
    <Allowed to="administer">
      <DialogButton size="xs" dialog={(close) => <UnlockDialog name={name} onClose={close} />}>
        Unlock {name}
      </DialogButton>
    </Allowed>
  );

  return (
    <Notice tone="warn" title={`The key of ${name} is locked`} action={unlock}>
      {children} {!mayUnlock && 'Only an admin can unlock it, so ask one.'}
    </Notice>
  );
}
