import { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } from "rate-limiter-flexible";
import { Refusal } from "@/server/core/refusal";
import type { Cluster } from "./cluster";
import type { Settings } from "./settings";

export interface Rate {
  /** Names the count in Redis, and the things counted in the refusal: "commands". */
  of: string;
  most: number;
  perSeconds: number;
}

/** Counts one use by whoever `key` names, and rejects with `rate_limited` when that is one too many. */
export type Throttle = (key: string) => Promise<void>;

export type CreateThrottle = (rate: Rate) => Throttle;

/** With Redis, a rate holds across all nodes. While Redis is away, each node counts for itself. */
export function throttles(settings: Pick<Settings, "rateLimits">, { redis }: Pick<Cluster, "redis">): CreateThrottle {
  return ({ of, most, perSeconds }) => {
    if (!settings.rateLimits) return () => Promise.resolve();
    const options = { keyPrefix: `matchwright:rate:${of}`, points: most, duration: perSeconds };
    const local = new RateLimiterMemory(options);
    const limiter = redis
      ? new RateLimiterRedis({ ...options, storeClient: redis, insuranceLimiter: local, rejectIfRedisNotReady: true })
      : local;
    return async (key) => {
      try {
        await limiter.consume(key);
      } catch (result) {
        if (!(result instanceof RateLimiterRes)) throw result;
        const retryAfterSeconds = Math.max(1, Math.ceil(result.msBeforeNext / 1000));
        const message = `Too many ${of}: the limit is ${most} in ${perSeconds} s. Try again in ${retryAfterSeconds} s.`;
        throw new Refusal("rate_limited", message, { retryAfterSeconds });
      }
    };
  };
}
