import clsx from "clsx";
import { Bot, LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { ThemeToggle } from "@/components/ui/theme-toggle";
import { Wordmark } from "@/components/ui/wordmark";

/** The frame of every screen. On a phone, `nav` gets a row of its own. */
export function Screen({
  nav,
  account,
  children,
}: {
  nav?: ReactNode;
  account?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="relative isolate flex min-h-dvh flex-col">
      <div aria-hidden className="lobby-backdrop fixed inset-0 -z-10" />
      <header className="mx-auto flex w-full max-w-6xl flex-wrap items-center gap-x-8 gap-y-2 px-4 py-3 sm:py-5">
        <Wordmark />
        {nav && <div className="max-md:order-last max-md:w-full">{nav}</div>}
        <div className="-ml-6 flex min-w-0 flex-1 basis-0 items-center justify-end gap-1">
          <ThemeToggle />
          {account}
        </div>
      </header>
      <main className="mx-auto flex w-full max-w-6xl flex-1 flex-col gap-4 px-4 pb-6">{children}</main>
    </div>
  );
}

export function Panel({ className, ...rest }: ComponentProps<"section">): ReactNode {
  return <section className={clsx("min-w-0 rounded-2xl border bg-surface shadow-xs", className)} {...rest} />;
}

export const HEADLINE = "font-extrabold tracking-tight uppercase italic wrap-anywhere";
export const EYEBROW = "text-xs font-semibold tracking-widest text-muted uppercase";

interface ActionProps extends ComponentProps<"button"> {
  icon?: LucideIcon;
  busy?: boolean;
}

/** The one large action of a screen. */
export function Action({ icon: Icon, busy, disabled, className, children, ...rest }: ActionProps): ReactNode {
  return (
    <button
      type="button"
      disabled={disabled || busy}
      className={clsx(
        "lobby-action flex min-h-15 w-full items-center justify-center gap-3 rounded-xl bg-accent px-4 text-lg font-extrabold tracking-wide text-on-accent uppercase outline-offset-3 transition enabled:hover:bg-accent-hover enabled:active:scale-99 disabled:bg-subtle disabled:text-muted",
        className,
      )}
      {...rest}
    >
      {busy ? (
        <LoaderCircle aria-hidden className="size-5 animate-spin" />
      ) : (
        Icon && <Icon aria-hidden className="size-5" strokeWidth={2.5} />
      )}
      {children}
    </button>
  );
}

interface AvatarProps {
  name: string;
  bot?: boolean;
  className?: string;
}

/** An initial, in a colour that the name decides. */
export function Avatar({ name, bot, className = "size-9" }: AvatarProps): ReactNode {
  const letters = [...name];
  const hue = letters.reduce((sum, letter) => (sum * 31 + (letter.codePointAt(0) ?? 0)) % 360, 7);
  const style = {
    background: `light-dark(oklch(0.92 0.05 ${hue}), oklch(0.34 0.06 ${hue}))`,
    color: `light-dark(oklch(0.38 0.09 ${hue}), oklch(0.9 0.08 ${hue}))`,
  };
  return (
    <span
      aria-hidden
      style={style}
      data-initial={bot ? undefined : letters[0]?.toUpperCase()}
      className={clsx(
        "grid shrink-0 place-items-center rounded-[30%] font-bold data-initial:before:content-[attr(data-initial)]",
        className,
      )}
    >
      {bot && <Bot className="size-1/2" />}
    </span>
  );
}

interface PillProps extends Omit<ComponentProps<"input">, "children"> {
  children: ReactNode;
}

/** A radio button or checkbox that is large enough for a thumb. */
export function Pill({ children, type = "radio", ...input }: PillProps): ReactNode {
  return (
    <label className="relative grid min-h-11 max-w-full min-w-fit flex-1 wrap-anywhere place-items-center rounded-lg border border-line-strong/70 px-3 text-center font-medium transition-colors hover:bg-subtle has-checked:border-accent has-checked:bg-accent-soft has-checked:text-accent has-focus-visible:outline-2 has-focus-visible:outline-offset-1 has-focus-visible:outline-accent">
      <input type={type} className="absolute inset-0 size-full cursor-pointer opacity-0" {...input} />
      {children}
    </label>
  );
}

/** For the kit's inputs and selects, which are sized for the dashboard. */
export const LARGE_CONTROL =
  "[&>input]:h-11 [&>input]:rounded-lg [&>select]:h-11 [&>select]:rounded-lg [&>svg]:top-3.5";
