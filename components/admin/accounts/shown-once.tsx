import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Secret } from "@/components/ui/copy";
import { Dialog, type DialogProps } from "@/components/ui/dialog";

/** Hands over a key or a link that the server keeps only as a hash. */
export function ShownOnce({ label, value, ...dialog }: DialogProps & { label: string; value: string }): ReactNode {
  return (
    <Dialog {...dialog}>
      <Secret label={label} value={value} />
      <div className="flex justify-end">
        <Button variant="primary" onClick={dialog.onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
