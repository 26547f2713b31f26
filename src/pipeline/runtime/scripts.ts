import { APPEND_TO_JOURNAL } from '../redis/journal.ts';
import { script } from '../redis/script.ts';

// `lease` only says when another process may take a stage over. What fences writes is `owner` and `revision` in
// `meta`, so no clock and no pause can let two owners write.

/** Keys: lease, meta, outbox. Arguments: owner, lease ms. Returns [revision, outbox], or nil where another has it. */
export const acquire = script(`
local holder = redis.call('GET', KEYS[1])
if holder and holder ~= ARGV[1] then return nil end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
redis.call('HSET', KEYS[2], 'owner', ARGV[1])
return { tonumber(redis.call('HGET', KEYS[2], 'revision') or 0), redis.call('GET', KEYS[3]) or '' }
`);

/**
 * Keys: lease, meta, outbox. Arguments: owner, lease ms (0 gives the stage up), the last revision whose outputs are
 * in their queues. Returns 0 where the stage has another owner, or Redis has lost that revision.
 */
export const renew = script(`
local meta = redis.call('HMGET', KEYS[2], 'owner', 'revision')
local revision, published = tonumber(meta[2] or 0), tonumber(ARGV[3])
if meta[1] ~= ARGV[1] then return 0 end
if revision == published then redis.call('DEL', KEYS[3]) end
if ARGV[2] == '0' or revision < published then
  redis.call('DEL', KEYS[1])
  return 0
end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
return 1
`);

/**
 * Keys: meta, records, outbox, counts, log, journal, flood. Arguments: owner, revision, outbox, time, log limit, journal
 * limit, then five lists, each led by its length: records to set and records to delete (each in parts, as MessagePack
 * arrays), counts, log entries, journal entries. Returns 0 where it is fenced off.
 */
export const commit = script(`${APPEND_TO_JOURNAL}
local meta = redis.call('HMGET', KEYS[1], 'owner', 'revision')
local stored, revision = tonumber(meta[2] or 0), tonumber(ARGV[2])
if meta[1] ~= ARGV[1] then return 0 end
if stored == revision then return 1 end
if stored ~= revision - 1 then return 0 end

-- Redis refuses a script for lack of memory only at its first write, so from here on it is all or nothing.
redis.call('HSET', KEYS[1], 'revision', ARGV[2])
if ARGV[3] == '' then redis.call('DEL', KEYS[3]) else redis.call('SET', KEYS[3], ARGV[3]) end

local at = 7
local function each(step, act)
  local last = at + tonumber(ARGV[at])
  for first = at + 1, last, step do act(first, first + 1) end
  at = last + 1
end
each(1, function(part) redis.call('HSET', KEYS[2], unpack((cmsgpack.unpack(ARGV[part])))) end)
each(1, function(part) redis.call('HDEL', KEYS[2], unpack((cmsgpack.unpack(ARGV[part])))) end)
each(2, function(name, by) redis.call('HINCRBY', KEYS[4], ARGV[name], ARGV[by]) end)
each(3, function(weight, data)
  local log, counter = KEYS[5], 'logged'
  if ARGV[data + 1] == '1' then log, counter = KEYS[7], 'flooded' end
  local total = redis.call('HINCRBY', KEYS[1], counter, ARGV[weight])
  redis.call('XADD', log, string.format('%.0f-%s', total, ARGV[4]), 'weight', ARGV[weight], 'data', ARGV[data])
  redis.call('XTRIM', log, 'MINID', string.format('%.0f', math.max(0, total - tonumber(ARGV[5]) + 1)))
end)
each(1, function(entry) appendToJournal(KEYS[1], KEYS[6], ARGV[6], ARGV[entry]) end)
return 1
`);

/** Keys: tallied, counts. Arguments: producer, sequence, then names and increments. Adds each tally once. */
export const tally = script(`
if tonumber(redis.call('HGET', KEYS[1], ARGV[1]) or 0) >= tonumber(ARGV[2]) then return 0 end
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
for at = 3, #ARGV, 2 do redis.call('HINCRBY', KEYS[2], ARGV[at], ARGV[at + 1]) end
return 1
`);
