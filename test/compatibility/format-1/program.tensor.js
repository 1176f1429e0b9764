import { bundled, bundledTensor } from "tensorc/runtime";

const exported0 = bundled(1, { name: "center", parameters: [{ name: "x", type: { kind: "tensor", dtype: "float32", shape: ["n", "d"], split: 0 }, position: { file: "program.tensor.ts", line: 7, column: 24, length: 1, lineText: "export const center = (x: Tensor\u003c\"float32\", [\"n\", \"d\"], Split\u003c0>>) => x - mean(x, { axis: 0 }) + offsets;" } }], position: { file: "program.tensor.ts", line: 7, column: 14, length: 6, lineText: "export const center = (x: Tensor\u003c\"float32\", [\"n\", \"d\"], Split\u003c0>>) => x - mean(x, { axis: 0 }) + offsets;" } }, [
  {
    outline: "tensor,",
    form: { kind: "tensor", dtype: "float32", split: 0 },
    captures: [{ dtype: "float32", shape: [2], split: null, bytes: "AAAgQQAAoEE=" }],
    forecast: (host, leaves) => {
      const n = leaves[0].shape[0];
      const d = leaves[0].shape[1];
      return { leaves: [[n, d], [2]], results: [[n, 2]] };
    },
    programs: [
      {
        target: "js",
        variants: ["js"],
        ranks: "one",
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const d = leaves[0].shape[1];
          const t = leaves[1].storage;
          if (!(2 === d)) {
            host.fail(["add needs shapes that broadcast, but ", "an operand is ", "[", n, ", ", d, "]", " and ", "an operand is ", "[", 2, "]"], {"file":"program.tensor.ts","line":7,"column":71,"length":34,"lineText":"export const center = (x: Tensor\u003c\"float32\", [\"n\", \"d\"], Split\u003c0>>) => x - mean(x, { axis: 0 }) + offsets;"}, undefined);
          }
          const x1 = host.retain(x);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t1 = Math.trunc((12 * n) / 131072) + 0;
          const t2 = Math.min(Math.min(t1, Math.max((Math.trunc((8 * n) / 256) + 0), 1)), 64);
          const t3 = t2 % 2 + 0;
          const t4 = Math.max((2 * (Math.trunc(t2 / 2) + 0) - 2 * (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0)), 1);
          const t5 = Math.max((Math.trunc((n + t4 - 1) / t4) + 0), 1);
          const t6 = Math.trunc((n + t5 - 1) / t5) + 0;
          const t7 = Math.max(t6, 1);
          const t8 = Math.max((Math.trunc((Math.min(Math.max(t1, 1), host.threads) + t7 - 1) / t7) + 0), 1);
          const t9 = (Math.trunc((t8 + 1) / t8) + 0) + 63;
          const t10 = t9 % 64 + 0;
          const t11 = Math.max((64 * (Math.trunc(t9 / 64) + 0) - 64 * (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0)), 64);
          const t12 = Math.trunc((t11 + 1) / t11) + 0;
          const t13 = 12 * t6;
          const t14 = t13 % 131072 + 0;
          const t15 = Math.min(Math.max(((Math.trunc(t13 / 131072) + 0) - (((t14 !== 0) && ((t14 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t16 = Math.max((Math.trunc((t15 + 1) / t15) + 0), 1);
          const t17 = host.allocate(8);
          const partial = host.allocate(8 * t6);
          host.launch(0, [x1, t17, partial], [t12 * t6, t12, t5, n, t11, Math.min(t5, 4096), Math.trunc((t16 + 1) / t16) + 0, t16, t6, fround(n)], "k_center", "program.tensor.ts:7");
          host.release(partial);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t18 = Math.min(Math.max((Math.trunc((12 * n) / 131072) + 0), 1), host.threads);
          const t19 = Math.max((Math.trunc((n + t18 - 1) / t18) + 0), 1);
          const t20 = Math.trunc((n + t19 - 1) / t19) + 0;
          const t21 = Math.max(t20, 1);
          const t22 = Math.max((Math.trunc((t18 + t21 - 1) / t21) + 0), 1);
          const t23 = (Math.trunc((t22 + 1) / t22) + 0) + 63;
          const t24 = t23 % 64 + 0;
          const t25 = Math.max((64 * (Math.trunc(t23 / 64) + 0) - 64 * (((t24 !== 0) && ((t24 < 0) !== false)) ? 1 : 0)), 64);
          const t26 = Math.trunc((t25 + 1) / t25) + 0;
          const t27 = host.allocate(8 * n);
          host.launch(1, [x1, t17, t, t27], [t26 * t20, t26, t19, n, t25], "k_center1", "program.tensor.ts:7");
          host.release(x1);
          host.release(t17);
          return [{ storage: t27, shape: [n, 2] }];
        },
        kernels: { source: "", names: ["k_center","k_center1"], define() {
          const fround = Math.fround;
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            const partial = new Float32Array(arrays[2].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const n = scalars[3];
            const s2 = scalars[4];
            const s3 = scalars[5];
            const tasks1 = scalars[6];
            const s4 = scalars[7];
            const s5 = scalars[8];
            const s6 = scalars[9];
            for (let task = 0; task < tasks; task++) {
              const t = s === 0;
              const chunk = t ? 0 : (Math.trunc(task / (t ? 1 : s)) + 0);
              const chunkStart = s1 * chunk;
              const chunkEnd = Math.min((chunkStart + s1), n);
              const stripStart = s2 * (task % ((s === 0) ? 1 : s) + 0);
              const t1 = s3 === 0;
              const t2 = Math.max((chunkEnd - chunkStart), 0) + s3 - 1;
              const t3 = t1 ? 1 : s3;
              const t4 = t2 % t3 + 0;
              const blockEnd = t1 ? 0 : ((Math.trunc(t2 / t3) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s3 * block;
                const bottom = Math.min((top + s3), chunkEnd);
                const isFirst = block < 1;
                const t5 = 2 - stripStart;
                const t6 = t5 % 4 + 0;
                const bulkEnd = stripStart + 4 * (Math.trunc(t5 / 4) + 0) - 4 * (((t6 !== 0) && ((t6 < 0) !== false)) ? 1 : 0);
                for (let i = stripStart; i < bulkEnd; i += 4) {
                  let sum = 0;
                  let sum1 = 0;
                  let sum2 = 0;
                  let sum3 = 0;
                  for (let segment = top; segment < bottom; segment += 128) {
                    const segmentEnd = Math.min((segment + 128), bottom);
                    let sum4 = 0;
                    let sum5 = 0;
                    let sum6 = 0;
                    let sum7 = 0;
                    for (let r = segment; r < segmentEnd; r++) {
                      sum4 = fround(sum4 + x[i + 2 * r]);
                      sum5 = fround(sum5 + x[i + 2 * r + 1]);
                      sum6 = fround(sum6 + x[i + 2 * r + 2]);
                      sum7 = fround(sum7 + x[i + 2 * r + 3]);
                    }
                    sum = fround(sum + sum4);
                    sum1 = fround(sum1 + sum5);
                    sum2 = fround(sum2 + sum6);
                    sum3 = fround(sum3 + sum7);
                  }
                  const t7 = 2 * chunk + i;
                  partial[t7] = isFirst ? sum : fround(((!isFirst) ? partial[t7] : 0) + sum);
                  const t8 = 2 * chunk + i + 1;
                  partial[t8] = isFirst ? sum1 : fround(((!isFirst) ? partial[t8] : 0) + sum1);
                  const t9 = 2 * chunk + i + 2;
                  partial[t9] = isFirst ? sum2 : fround(((!isFirst) ? partial[t9] : 0) + sum2);
                  const t10 = 2 * chunk + i + 3;
                  partial[t10] = isFirst ? sum3 : fround(((!isFirst) ? partial[t10] : 0) + sum3);
                }
                for (let i1 = bulkEnd; i1 < 2; i1++) {
                  let sum8 = 0;
                  for (let segment1 = top; segment1 < bottom; segment1 += 128) {
                    const segmentEnd1 = Math.min((segment1 + 128), bottom);
                    let sum9 = 0;
                    for (let r1 = segment1; r1 < segmentEnd1; r1++) {
                      sum9 = fround(sum9 + x[i1 + 2 * r1]);
                    }
                    sum8 = fround(sum8 + sum9);
                  }
                  const t11 = 2 * chunk + i1;
                  partial[t11] = isFirst ? sum8 : fround(((!isFirst) ? partial[t11] : 0) + sum8);
                }
              }
            }
            for (let task1 = 0; task1 < tasks1; task1++) {
              const chunkStart1 = s4 * task1;
              const chunkEnd1 = Math.min((chunkStart1 + s4), 2);
              const t12 = chunkEnd1 - chunkStart1;
              const t13 = t12 % 4 + 0;
              const bulkEnd1 = chunkStart1 + 4 * (Math.trunc(t12 / 4) + 0) - 4 * (((t13 !== 0) && ((t13 < 0) !== false)) ? 1 : 0);
              for (let i2 = chunkStart1; i2 < bulkEnd1; i2 += 4) {
                let sum10 = 0;
                let sum11 = 0;
                let sum12 = 0;
                let sum13 = 0;
                for (let segment2 = 0; segment2 < s5; segment2 += 128) {
                  const segmentEnd2 = Math.min((segment2 + 128), s5);
                  let sum14 = 0;
                  let sum15 = 0;
                  let sum16 = 0;
                  let sum17 = 0;
                  for (let chunk1 = segment2; chunk1 < segmentEnd2; chunk1++) {
                    sum14 = fround(sum14 + partial[i2 + 2 * chunk1]);
                    sum15 = fround(sum15 + partial[i2 + 2 * chunk1 + 1]);
                    sum16 = fround(sum16 + partial[i2 + 2 * chunk1 + 2]);
                    sum17 = fround(sum17 + partial[i2 + 2 * chunk1 + 3]);
                  }
                  sum10 = fround(sum10 + sum14);
                  sum11 = fround(sum11 + sum15);
                  sum12 = fround(sum12 + sum16);
                  sum13 = fround(sum13 + sum17);
                }
                out[i2] = fround(sum10 / s6);
                out[i2 + 1] = fround(sum11 / s6);
                out[i2 + 2] = fround(sum12 / s6);
                out[i2 + 3] = fround(sum13 / s6);
              }
              for (let i3 = bulkEnd1; i3 < chunkEnd1; i3++) {
                let sum18 = 0;
                for (let segment3 = 0; segment3 < s5; segment3 += 128) {
                  const segmentEnd3 = Math.min((segment3 + 128), s5);
                  let sum19 = 0;
                  for (let chunk2 = segment3; chunk2 < segmentEnd3; chunk2++) {
                    sum19 = fround(sum19 + partial[i3 + 2 * chunk2]);
                  }
                  sum18 = fround(sum18 + sum19);
                }
                out[i3] = fround(sum18 / s6);
              }
            }
          }
          
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center1(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const in1 = new Float32Array(arrays[1].buffer);
            const in2 = new Float32Array(arrays[2].buffer);
            const out = new Float32Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const n = scalars[3];
            const s2 = scalars[4];
            for (let task = 0; task < tasks; task++) {
              const t = s === 0;
              const chunk = t ? 0 : (Math.trunc(task / (t ? 1 : s)) + 0);
              const chunkStart = s1 * chunk;
              const chunkEnd = Math.min((chunkStart + s1), n);
              const stripStart = s2 * (task % ((s === 0) ? 1 : s) + 0);
              for (let i = chunkStart; i < chunkEnd; i++) {
                for (let j = stripStart; j < 2; j++) {
                  const t1 = 2 * i + j;
                  out[t1] = fround(fround(x[t1] - in1[j]) + in2[j]);
                }
              }
            }
          }
          return [k_center, k_center1];
        } },
      },
      {
        target: "js",
        variants: ["js"],
        ranks: "many",
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const d = leaves[0].shape[1];
          const t = leaves[1].storage;
          if (!(2 === d)) {
            host.fail(["add needs shapes that broadcast, but ", "an operand is ", "[", n, ", ", d, "]", " and ", "an operand is ", "[", 2, "]"], {"file":"program.tensor.ts","line":7,"column":71,"length":34,"lineText":"export const center = (x: Tensor\u003c\"float32\", [\"n\", \"d\"], Split\u003c0>>) => x - mean(x, { axis: 0 }) + offsets;"}, undefined);
          }
          const x1 = host.retain(x);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t1 = Math.trunc(n / host.ranks) + 0;
          const t2 = (host.rank < (n % host.ranks + 0)) ? 1 : 0;
          const t3 = 4 * t1 + 4 * t2;
          const t4 = t3 % 131072 + 0;
          const t5 = (Math.trunc(t3 / 131072) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0);
          const t6 = 8 * t1 + 8 * t2;
          const t7 = t6 % 256 + 0;
          const t8 = Math.min(Math.min(t5, Math.max(((Math.trunc(t6 / 256) + 0) - (((t7 !== 0) && ((t7 < 0) !== false)) ? 1 : 0)), 1)), 64);
          const t9 = t8 % 2 + 0;
          const t10 = Math.max((2 * (Math.trunc(t8 / 2) + 0) - 2 * (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0)), 1);
          const t11 = t1 + t2 + t10 - 1;
          const t12 = t11 % t10 + 0;
          const t13 = Math.max(((Math.trunc(t11 / t10) + 0) - (((t12 !== 0) && ((t12 < 0) !== false)) ? 1 : 0)), 1);
          const t14 = t1 + t2 + t13 - 1;
          const t15 = t14 % t13 + 0;
          const t16 = ((t15 !== 0) && ((t15 < 0) !== false)) ? 1 : 0;
          const t17 = Math.trunc(t14 / t13) + 0;
          const t18 = t17 - t16;
          const t19 = Math.max(t18, 1);
          const t20 = Math.max((Math.trunc((Math.min(Math.max(t5, 1), host.threads) + t19 - 1) / t19) + 0), 1);
          const t21 = (Math.trunc((t20 + 1) / t20) + 0) + 63;
          const t22 = t21 % 64 + 0;
          const t23 = Math.max((64 * (Math.trunc(t21 / 64) + 0) - 64 * (((t22 !== 0) && ((t22 < 0) !== false)) ? 1 : 0)), 64);
          const t24 = Math.trunc((t23 + 1) / t23) + 0;
          const t25 = 4 * t17 - 4 * t16;
          const t26 = t25 % 131072 + 0;
          const t27 = Math.min(Math.max(((Math.trunc(t25 / 131072) + 0) - (((t26 !== 0) && ((t26 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t28 = Math.max((Math.trunc((t27 + 1) / t27) + 0), 1);
          const t29 = host.allocate(8);
          const partial = host.allocate(8 * t17 - 8 * t16);
          host.launch(0, [x1, t29, partial], [t24 * t17 - t24 * t16, t24, t13, t1 + t2, t23, Math.min(t13, 4096), Math.trunc((t28 + 1) / t28) + 0, t28, t18], "k_center", "program.tensor.ts:7");
          host.release(partial);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const [t30] = yield host.collective("allReduce", [{ storage: t29, dtype: "float32", shape: [2], combiner: "sum", isSpent: true }], undefined, "program.tensor.ts:7");
          host.release(t29);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t31 = host.allocate(8);
          host.launch(1, [t30, t31], [fround(n)], "k_center1", "program.tensor.ts:7");
          host.release(t30);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t32 = Math.trunc(n / host.ranks) + 0;
          const t33 = (host.rank < (n % host.ranks + 0)) ? 1 : 0;
          const t34 = 12 * t32 + 12 * t33;
          const t35 = t34 % 131072 + 0;
          const t36 = Math.min(Math.max(((Math.trunc(t34 / 131072) + 0) - (((t35 !== 0) && ((t35 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t37 = t32 + t33 + t36 - 1;
          const t38 = t37 % t36 + 0;
          const t39 = Math.max(((Math.trunc(t37 / t36) + 0) - (((t38 !== 0) && ((t38 < 0) !== false)) ? 1 : 0)), 1);
          const t40 = t32 + t33 + t39 - 1;
          const t41 = t40 % t39 + 0;
          const t42 = ((t41 !== 0) && ((t41 < 0) !== false)) ? 1 : 0;
          const t43 = Math.trunc(t40 / t39) + 0;
          const t44 = Math.max((t43 - t42), 1);
          const t45 = Math.max((Math.trunc((t36 + t44 - 1) / t44) + 0), 1);
          const t46 = (Math.trunc((t45 + 1) / t45) + 0) + 63;
          const t47 = t46 % 64 + 0;
          const t48 = Math.max((64 * (Math.trunc(t46 / 64) + 0) - 64 * (((t47 !== 0) && ((t47 < 0) !== false)) ? 1 : 0)), 64);
          const t49 = Math.trunc((t48 + 1) / t48) + 0;
          const t50 = host.allocate(8 * t32 + 8 * t33);
          host.launch(2, [x1, t31, t, t50], [t49 * t43 - t49 * t42, t49, t39, t32 + t33, t48], "k_center2", "program.tensor.ts:7");
          host.release(x1);
          host.release(t31);
          return [{ storage: t50, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0), 2] }, n];
        },
        kernels: { source: "", names: ["k_center","k_center1","k_center2"], define() {
          const fround = Math.fround;
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            const partial = new Float32Array(arrays[2].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const s3 = scalars[4];
            const s4 = scalars[5];
            const tasks1 = scalars[6];
            const s5 = scalars[7];
            const s6 = scalars[8];
            for (let task = 0; task < tasks; task++) {
              const t = s === 0;
              const chunk = t ? 0 : (Math.trunc(task / (t ? 1 : s)) + 0);
              const chunkStart = s1 * chunk;
              const chunkEnd = Math.min((chunkStart + s1), s2);
              const stripStart = s3 * (task % ((s === 0) ? 1 : s) + 0);
              const t1 = s4 === 0;
              const t2 = Math.max((chunkEnd - chunkStart), 0) + s4 - 1;
              const t3 = t1 ? 1 : s4;
              const t4 = t2 % t3 + 0;
              const blockEnd = t1 ? 0 : ((Math.trunc(t2 / t3) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s4 * block;
                const bottom = Math.min((top + s4), chunkEnd);
                const isFirst = block < 1;
                const t5 = 2 - stripStart;
                const t6 = t5 % 4 + 0;
                const bulkEnd = stripStart + 4 * (Math.trunc(t5 / 4) + 0) - 4 * (((t6 !== 0) && ((t6 < 0) !== false)) ? 1 : 0);
                for (let i = stripStart; i < bulkEnd; i += 4) {
                  let sum = 0;
                  let sum1 = 0;
                  let sum2 = 0;
                  let sum3 = 0;
                  for (let segment = top; segment < bottom; segment += 128) {
                    const segmentEnd = Math.min((segment + 128), bottom);
                    let sum4 = 0;
                    let sum5 = 0;
                    let sum6 = 0;
                    let sum7 = 0;
                    for (let r = segment; r < segmentEnd; r++) {
                      sum4 = fround(sum4 + x[i + 2 * r]);
                      sum5 = fround(sum5 + x[i + 2 * r + 1]);
                      sum6 = fround(sum6 + x[i + 2 * r + 2]);
                      sum7 = fround(sum7 + x[i + 2 * r + 3]);
                    }
                    sum = fround(sum + sum4);
                    sum1 = fround(sum1 + sum5);
                    sum2 = fround(sum2 + sum6);
                    sum3 = fround(sum3 + sum7);
                  }
                  const t7 = 2 * chunk + i;
                  partial[t7] = isFirst ? sum : fround(((!isFirst) ? partial[t7] : 0) + sum);
                  const t8 = 2 * chunk + i + 1;
                  partial[t8] = isFirst ? sum1 : fround(((!isFirst) ? partial[t8] : 0) + sum1);
                  const t9 = 2 * chunk + i + 2;
                  partial[t9] = isFirst ? sum2 : fround(((!isFirst) ? partial[t9] : 0) + sum2);
                  const t10 = 2 * chunk + i + 3;
                  partial[t10] = isFirst ? sum3 : fround(((!isFirst) ? partial[t10] : 0) + sum3);
                }
                for (let i1 = bulkEnd; i1 < 2; i1++) {
                  let sum8 = 0;
                  for (let segment1 = top; segment1 < bottom; segment1 += 128) {
                    const segmentEnd1 = Math.min((segment1 + 128), bottom);
                    let sum9 = 0;
                    for (let r1 = segment1; r1 < segmentEnd1; r1++) {
                      sum9 = fround(sum9 + x[i1 + 2 * r1]);
                    }
                    sum8 = fround(sum8 + sum9);
                  }
                  const t11 = 2 * chunk + i1;
                  partial[t11] = isFirst ? sum8 : fround(((!isFirst) ? partial[t11] : 0) + sum8);
                }
              }
            }
            for (let task1 = 0; task1 < tasks1; task1++) {
              const chunkStart1 = s5 * task1;
              const chunkEnd1 = Math.min((chunkStart1 + s5), 2);
              const t12 = chunkEnd1 - chunkStart1;
              const t13 = t12 % 4 + 0;
              const bulkEnd1 = chunkStart1 + 4 * (Math.trunc(t12 / 4) + 0) - 4 * (((t13 !== 0) && ((t13 < 0) !== false)) ? 1 : 0);
              for (let i2 = chunkStart1; i2 < bulkEnd1; i2 += 4) {
                let sum10 = 0;
                let sum11 = 0;
                let sum12 = 0;
                let sum13 = 0;
                for (let segment2 = 0; segment2 < s6; segment2 += 128) {
                  const segmentEnd2 = Math.min((segment2 + 128), s6);
                  let sum14 = 0;
                  let sum15 = 0;
                  let sum16 = 0;
                  let sum17 = 0;
                  for (let chunk1 = segment2; chunk1 < segmentEnd2; chunk1++) {
                    sum14 = fround(sum14 + partial[i2 + 2 * chunk1]);
                    sum15 = fround(sum15 + partial[i2 + 2 * chunk1 + 1]);
                    sum16 = fround(sum16 + partial[i2 + 2 * chunk1 + 2]);
                    sum17 = fround(sum17 + partial[i2 + 2 * chunk1 + 3]);
                  }
                  sum10 = fround(sum10 + sum14);
                  sum11 = fround(sum11 + sum15);
                  sum12 = fround(sum12 + sum16);
                  sum13 = fround(sum13 + sum17);
                }
                out[i2] = sum10;
                out[i2 + 1] = sum11;
                out[i2 + 2] = sum12;
                out[i2 + 3] = sum13;
              }
              for (let i3 = bulkEnd1; i3 < chunkEnd1; i3++) {
                let sum18 = 0;
                for (let segment3 = 0; segment3 < s6; segment3 += 128) {
                  const segmentEnd3 = Math.min((segment3 + 128), s6);
                  let sum19 = 0;
                  for (let chunk2 = segment3; chunk2 < segmentEnd3; chunk2++) {
                    sum19 = fround(sum19 + partial[i3 + 2 * chunk2]);
                  }
                  sum18 = fround(sum18 + sum19);
                }
                out[i3] = sum18;
              }
            }
          }
          
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center1(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            const s = scalars[0];
            for (let task = 0; task < 1; task++) {
              const chunkStart = 64 * task;
              for (let i = chunkStart; i < 2; i++) {
                out[i] = fround(in1[i] / s);
              }
            }
          }
          
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center2(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const in1 = new Float32Array(arrays[1].buffer);
            const in2 = new Float32Array(arrays[2].buffer);
            const out = new Float32Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const s3 = scalars[4];
            for (let task = 0; task < tasks; task++) {
              const t = s === 0;
              const chunk = t ? 0 : (Math.trunc(task / (t ? 1 : s)) + 0);
              const chunkStart = s1 * chunk;
              const chunkEnd = Math.min((chunkStart + s1), s2);
              const stripStart = s3 * (task % ((s === 0) ? 1 : s) + 0);
              for (let i = chunkStart; i < chunkEnd; i++) {
                for (let j = stripStart; j < 2; j++) {
                  const t1 = 2 * i + j;
                  out[t1] = fround(fround(x[t1] - in1[j]) + in2[j]);
                }
              }
            }
          }
          return [k_center, k_center1, k_center2];
        } },
      },
    ],
  },
]);
export { exported0 as center };

const exported1 = bundled(1, { name: "halve", parameters: [{ name: "x", type: { kind: "tensor", dtype: "float32", shape: ["n"], split: 0 }, position: { file: "program.tensor.ts", line: 9, column: 23, length: 1, lineText: "export function halve(x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>, picks: Tensor\u003c\"int32\", [\"m\"], Split\u003c0>>, limit: number) {" } }, { name: "picks", type: { kind: "tensor", dtype: "int32", shape: ["m"], split: 0 }, position: { file: "program.tensor.ts", line: 9, column: 62, length: 5, lineText: "export function halve(x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>, picks: Tensor\u003c\"int32\", [\"m\"], Split\u003c0>>, limit: number) {" } }, { name: "limit", type: { kind: "number" }, position: { file: "program.tensor.ts", line: 9, column: 103, length: 5, lineText: "export function halve(x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>, picks: Tensor\u003c\"int32\", [\"m\"], Split\u003c0>>, limit: number) {" } }], position: { file: "program.tensor.ts", line: 9, column: 17, length: 5, lineText: "export function halve(x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>, picks: Tensor\u003c\"int32\", [\"m\"], Split\u003c0>>, limit: number) {" } }, [
  {
    outline: "tensor,tensor,number,",
    form: { kind: "record", fields: [["values", { kind: "tensor", dtype: "float32", split: 0 }], ["steps", { kind: "scalar" }]] },
    captures: [],
    forecast: (host, leaves) => {
      const n = leaves[0].shape[0];
      const m = leaves[1].shape[0];
      const limit = leaves[2];
      return { leaves: [[n], [m], limit], results: [[m], NaN] };
    },
    programs: [
      {
        target: "js",
        variants: ["js"],
        ranks: "one",
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const picks = leaves[1].storage;
          const m = leaves[1].shape[0];
          const limit = leaves[2];
          if (!(!(limit <= 0))) {
            host.fail(["the limit ", limit, " is never reached"], {"file":"program.tensor.ts","line":10,"column":19,"length":55,"lineText":"  if (limit \u003c= 0) throw new Error(`the limit ${limit} is never reached`);"}, undefined);
          }
          if (!(0 < m)) {
            host.fail(["max", " has no result for no elements, but the axes that it reduces are empty: ", "[", m, "]"], {"file":"program.tensor.ts","line":13,"column":14,"length":21,"lineText":"  for (; max(perShard(max)(values)) > limit; steps++) values /= 2;"}, undefined);
          }
          // program.tensor.ts:11: let values = take(x, picks);
          const t = Math.min(Math.min((Math.trunc((24 * m) / 131072) + 0), Math.max((Math.trunc((12 * m) / 384) + 0), 2)), 64);
          const t1 = t % 2 + 0;
          const t2 = Math.max((2 * (Math.trunc(t / 2) + 0) - 2 * (((t1 !== 0) && ((t1 < 0) !== false)) ? 1 : 0)), 1);
          const t3 = (Math.trunc((m + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const t5 = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const t6 = Math.trunc((m + t5 - 1) / t5) + 0;
          const t7 = Math.trunc(host.cacheBytes / 4) + 0;
          const t8 = t7 % 12 + 0;
          const t9 = (Math.trunc(t7 / 12) + 0) - (((t8 !== 0) && ((t8 < 0) !== false)) ? 1 : 0);
          const t10 = t9 % 64 + 0;
          const t11 = t6 % 4 + 0;
          const t12 = host.allocate(8);
          const values = host.allocate(4 * m);
          const t13 = host.allocate(4);
          const partial = host.allocate(8 * t6);
          const partial1 = host.allocate(4 * t6);
          host.launch(0, [picks, x, t12, values, t13, partial, partial1], [t6, t5, m, Math.min((64 * (Math.trunc(t9 / 64) + 0) - 64 * (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0)), t5), n, (Math.trunc(t6 / 4) + 0) - (((t11 !== 0) && ((t11 < 0) !== false)) ? 1 : 0)], "k_halve_values1", "program.tensor.ts:11,13");
          host.release(partial);
          host.release(partial1);
          host.inspect(t12, "int64", (found) => {
            if (!(found === (-9223372036854775808n))) {
              host.fail(["index ", found, " is out of range for an axis of size ", n], {"file":"program.tensor.ts","line":11,"column":16,"length":14,"lineText":"  let values = take(x, picks);"}, undefined);
            }
          });
          host.release(t12);
          const t14 = host.retain(t13);
          host.release(t13);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          const t15 = host.allocate(1);
          host.launch(1, [t14, t15], [fround(limit)], "k_halve1", "program.tensor.ts:13");
          host.release(t14);
          const element = yield host.readBack(t15, "bool");
          host.release(t15);
          let values1 = host.retain(values);
          let steps = 0;
          let goesOn = element;
          for (;;) {
            const values2 = values1;
            const steps1 = steps;
            const goesOn1 = goesOn;
            if (!goesOn1) break;
            if (!(0 < m)) {
              host.fail(["max", " has no result for no elements, but the axes that it reduces are empty: ", "[", m, "]"], {"file":"program.tensor.ts","line":13,"column":14,"length":21,"lineText":"  for (; max(perShard(max)(values)) > limit; steps++) values /= 2;"}, undefined);
            }
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const t16 = 8 * m;
            const t17 = Math.min(Math.min((Math.trunc(t16 / 131072) + 0), Math.max((Math.trunc(t16 / 128) + 0), 2)), 64);
            const t18 = t17 % 2 + 0;
            const t19 = Math.max((2 * (Math.trunc(t17 / 2) + 0) - 2 * (((t18 !== 0) && ((t18 < 0) !== false)) ? 1 : 0)), 1);
            const t20 = (Math.trunc((m + t19 - 1) / t19) + 0) + 63;
            const t21 = t20 % 64 + 0;
            const t22 = Math.max((64 * (Math.trunc(t20 / 64) + 0) - 64 * (((t21 !== 0) && ((t21 < 0) !== false)) ? 1 : 0)), 64);
            const t23 = Math.trunc((m + t22 - 1) / t22) + 0;
            const t24 = Math.trunc(host.cacheBytes / 4) + 0;
            const t25 = t24 % 8 + 0;
            const t26 = (Math.trunc(t24 / 8) + 0) - (((t25 !== 0) && ((t25 < 0) !== false)) ? 1 : 0);
            const t27 = t26 % 64 + 0;
            const t28 = t23 % 4 + 0;
            const values3 = host.allocate(4 * m);
            const t29 = host.allocate(4);
            const partial2 = host.allocate(4 * t23);
            host.launch(2, [values2, values3, t29, partial2], [t23, t22, m, Math.min((64 * (Math.trunc(t26 / 64) + 0) - 64 * (((t27 !== 0) && ((t27 < 0) !== false)) ? 1 : 0)), t22), (Math.trunc(t23 / 4) + 0) - (((t28 !== 0) && ((t28 < 0) !== false)) ? 1 : 0)], "k_halve_values", "program.tensor.ts:13");
            host.release(values2);
            host.release(partial2);
            const t30 = host.retain(t29);
            host.release(t29);
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const t31 = host.allocate(1);
            host.launch(3, [t30, t31], [fround(limit)], "k_halve", "program.tensor.ts:13");
            host.release(t30);
            const element1 = yield host.readBack(t31, "bool");
            host.release(t31);
            [values1, steps, goesOn] = [values3, steps1 + 1, element1];
          }
          host.release(values);
          return [{ storage: values1, shape: [m] }, steps];
        },
        kernels: { source: "", names: ["k_halve_values1","k_halve1","k_halve_values","k_halve"], define() {
          const fround = Math.fround;
          // program.tensor.ts:11: let values = take(x, picks);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve_values1(arrays, scalars) {
            const picks = new Int32Array(arrays[0].buffer);
            const x = new Float32Array(arrays[1].buffer);
            const out = new BigInt64Array(arrays[2].buffer);
            const values = new Float32Array(arrays[3].buffer);
            const out1 = new Float32Array(arrays[4].buffer);
            const partial = new BigInt64Array(arrays[5].buffer);
            const partial1 = new Float32Array(arrays[6].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const m = scalars[2];
            const s1 = scalars[3];
            const n = scalars[4];
            const s2 = scalars[5];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), m);
              const t = s1 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s1 - 1;
              const t2 = t ? 1 : s1;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s1 * block;
                const bottom = Math.min((top + s1), chunkEnd);
                const isFirst = block < 1;
                let max = -9223372036854775808n;
                const t4 = bottom - top;
                const t5 = t4 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t4 / 4) + 0) - 4 * (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = -9223372036854775808n;
                  let max2 = -9223372036854775808n;
                  let max3 = -9223372036854775808n;
                  let max4 = -9223372036854775808n;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    const t6 = BigInt.asIntN(64, BigInt(picks[r]));
                    const t7 = ((BigInt.asIntN(64, BigInt((-n))) <= t6) && (t6 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t6 === (-9223372036854775808n)) ? (-9223372036854775807n) : t6);
                    max1 = (t7 < max1) ? max1 : t7;
                    const t8 = BigInt.asIntN(64, BigInt(picks[r + 1]));
                    const t9 = ((BigInt.asIntN(64, BigInt((-n))) <= t8) && (t8 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t8 === (-9223372036854775808n)) ? (-9223372036854775807n) : t8);
                    max2 = (t9 < max2) ? max2 : t9;
                    const t10 = BigInt.asIntN(64, BigInt(picks[r + 2]));
                    const t11 = ((BigInt.asIntN(64, BigInt((-n))) <= t10) && (t10 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t10 === (-9223372036854775808n)) ? (-9223372036854775807n) : t10);
                    max3 = (t11 < max3) ? max3 : t11;
                    const t12 = BigInt.asIntN(64, BigInt(picks[r + 3]));
                    const t13 = ((BigInt.asIntN(64, BigInt((-n))) <= t12) && (t12 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t12 === (-9223372036854775808n)) ? (-9223372036854775807n) : t12);
                    max4 = (t13 < max4) ? max4 : t13;
                  }
                  max1 = (max2 < max1) ? max1 : max2;
                  max1 = (max3 < max1) ? max1 : max3;
                  max1 = (max4 < max1) ? max1 : max4;
                  max = (max1 < max) ? max : max1;
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  const t14 = BigInt.asIntN(64, BigInt(picks[r1]));
                  const t15 = ((BigInt.asIntN(64, BigInt((-n))) <= t14) && (t14 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t14 === (-9223372036854775808n)) ? (-9223372036854775807n) : t14);
                  max = (t15 < max) ? max : t15;
                }
                const t16 = (!isFirst) ? partial[task] : 0n;
                partial[task] = isFirst ? max : ((max < t16) ? t16 : max);
                for (let i = top; i < bottom; i++) {
                  const t17 = BigInt.asIntN(64, BigInt(picks[i]));
                  const t18 = (BigInt.asIntN(64, BigInt((-n))) <= t17) && (t17 < BigInt.asIntN(64, BigInt(n)));
                  const t19 = Number(BigInt.asIntN(64, BigInt((t18 ? picks[i] : 0))));
                  values[i] = t18 ? (t18 ? x[(0 <= t19) ? t19 : (n + t19)] : 0) : 0;
                }
                let max5 = -Infinity;
                const t20 = bottom - top;
                const t21 = t20 % 4 + 0;
                const bulkEnd1 = top + 4 * (Math.trunc(t20 / 4) + 0) - 4 * (((t21 !== 0) && ((t21 < 0) !== false)) ? 1 : 0);
                for (let segment1 = top; segment1 < bulkEnd1; segment1 += 512) {
                  const segmentEnd1 = Math.min((segment1 + 512), bulkEnd1);
                  let max6 = -Infinity;
                  let max7 = -Infinity;
                  let max8 = -Infinity;
                  let max9 = -Infinity;
                  for (let r2 = segment1; r2 < segmentEnd1; r2 += 4) {
                    max6 = Math.max(max6, values[r2]);
                    max7 = Math.max(max7, values[r2 + 1]);
                    max8 = Math.max(max8, values[r2 + 2]);
                    max9 = Math.max(max9, values[r2 + 3]);
                  }
                  max6 = Math.max(max6, max7);
                  max6 = Math.max(max6, max8);
                  max6 = Math.max(max6, max9);
                  max5 = Math.max(max5, max6);
                }
                for (let r3 = bulkEnd1; r3 < bottom; r3++) {
                  max5 = Math.max(max5, values[r3]);
                }
                partial1[task] = isFirst ? max5 : Math.max(((!isFirst) ? partial1[task] : 0), max5);
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max10 = -9223372036854775808n;
              const segment2End = 4 * s2;
              for (let segment2 = 0; segment2 < segment2End; segment2 += 512) {
                const segmentEnd2 = Math.min((segment2 + 512), (4 * s2));
                let max11 = -9223372036854775808n;
                let max12 = -9223372036854775808n;
                let max13 = -9223372036854775808n;
                let max14 = -9223372036854775808n;
                for (let chunk = segment2; chunk < segmentEnd2; chunk += 4) {
                  const t22 = partial[chunk];
                  max11 = (t22 < max11) ? max11 : t22;
                  const t23 = partial[chunk + 1];
                  max12 = (t23 < max12) ? max12 : t23;
                  const t24 = partial[chunk + 2];
                  max13 = (t24 < max13) ? max13 : t24;
                  const t25 = partial[chunk + 3];
                  max14 = (t25 < max14) ? max14 : t25;
                }
                max11 = (max12 < max11) ? max11 : max12;
                max11 = (max13 < max11) ? max11 : max13;
                max11 = (max14 < max11) ? max11 : max14;
                max10 = (max11 < max10) ? max10 : max11;
              }
              for (let chunk1 = 4 * s2; chunk1 < tasks; chunk1++) {
                const t26 = partial[chunk1];
                max10 = (t26 < max10) ? max10 : t26;
              }
              out[0] = max10;
            }
            for (let task2 = 0; task2 < 1; task2++) {
              let max15 = -Infinity;
              const segment3End = 4 * s2;
              for (let segment3 = 0; segment3 < segment3End; segment3 += 512) {
                const segmentEnd3 = Math.min((segment3 + 512), (4 * s2));
                let max16 = -Infinity;
                let max17 = -Infinity;
                let max18 = -Infinity;
                let max19 = -Infinity;
                for (let chunk2 = segment3; chunk2 < segmentEnd3; chunk2 += 4) {
                  max16 = Math.max(max16, partial1[chunk2]);
                  max17 = Math.max(max17, partial1[chunk2 + 1]);
                  max18 = Math.max(max18, partial1[chunk2 + 2]);
                  max19 = Math.max(max19, partial1[chunk2 + 3]);
                }
                max16 = Math.max(max16, max17);
                max16 = Math.max(max16, max18);
                max16 = Math.max(max16, max19);
                max15 = Math.max(max15, max16);
              }
              for (let chunk3 = 4 * s2; chunk3 < tasks; chunk3++) {
                max15 = Math.max(max15, partial1[chunk3]);
              }
              out1[0] = max15;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve1(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Uint8Array(arrays[1].buffer);
            const s = scalars[0];
            for (let task = 0; task < 1; task++) {
              let max = -Infinity;
              max = Math.max(max, in1[0]);
              out[0] = (s < max) ? 1 : 0;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve_values(arrays, scalars) {
            const values = new Float32Array(arrays[0].buffer);
            const values1 = new Float32Array(arrays[1].buffer);
            const out = new Float32Array(arrays[2].buffer);
            const partial = new Float32Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const m = scalars[2];
            const s1 = scalars[3];
            const s2 = scalars[4];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), m);
              const t = s1 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s1 - 1;
              const t2 = t ? 1 : s1;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s1 * block;
                const bottom = Math.min((top + s1), chunkEnd);
                const isFirst = block < 1;
                for (let i = top; i < bottom; i++) {
                  values1[i] = fround(values[i] / 2);
                }
                let max = -Infinity;
                const t4 = bottom - top;
                const t5 = t4 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t4 / 4) + 0) - 4 * (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = -Infinity;
                  let max2 = -Infinity;
                  let max3 = -Infinity;
                  let max4 = -Infinity;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    max1 = Math.max(max1, values1[r]);
                    max2 = Math.max(max2, values1[r + 1]);
                    max3 = Math.max(max3, values1[r + 2]);
                    max4 = Math.max(max4, values1[r + 3]);
                  }
                  max1 = Math.max(max1, max2);
                  max1 = Math.max(max1, max3);
                  max1 = Math.max(max1, max4);
                  max = Math.max(max, max1);
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  max = Math.max(max, values1[r1]);
                }
                partial[task] = isFirst ? max : Math.max(((!isFirst) ? partial[task] : 0), max);
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max5 = -Infinity;
              const segment1End = 4 * s2;
              for (let segment1 = 0; segment1 < segment1End; segment1 += 512) {
                const segmentEnd1 = Math.min((segment1 + 512), (4 * s2));
                let max6 = -Infinity;
                let max7 = -Infinity;
                let max8 = -Infinity;
                let max9 = -Infinity;
                for (let chunk = segment1; chunk < segmentEnd1; chunk += 4) {
                  max6 = Math.max(max6, partial[chunk]);
                  max7 = Math.max(max7, partial[chunk + 1]);
                  max8 = Math.max(max8, partial[chunk + 2]);
                  max9 = Math.max(max9, partial[chunk + 3]);
                }
                max6 = Math.max(max6, max7);
                max6 = Math.max(max6, max8);
                max6 = Math.max(max6, max9);
                max5 = Math.max(max5, max6);
              }
              for (let chunk1 = 4 * s2; chunk1 < tasks; chunk1++) {
                max5 = Math.max(max5, partial[chunk1]);
              }
              out[0] = max5;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Uint8Array(arrays[1].buffer);
            const s = scalars[0];
            for (let task = 0; task < 1; task++) {
              let max = -Infinity;
              max = Math.max(max, in1[0]);
              out[0] = (s < max) ? 1 : 0;
            }
          }
          return [k_halve_values1, k_halve1, k_halve_values, k_halve];
        } },
      },
      {
        target: "js",
        variants: ["js"],
        ranks: "many",
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const picks = leaves[1].storage;
          const m = leaves[1].shape[0];
          const limit = leaves[2];
          if (!(!(limit <= 0))) {
            host.fail(["the limit ", limit, " is never reached"], {"file":"program.tensor.ts","line":10,"column":19,"length":55,"lineText":"  if (limit \u003c= 0) throw new Error(`the limit ${limit} is never reached`);"}, undefined);
          }
          const [] = yield* host.together(function* () {
            if (!(0 < ((Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0)))) {
              host.fail(["max", " has no result for no elements, but the axes that it reduces are empty: ", "[", (Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0), "]"], {"file":"program.tensor.ts","line":13,"column":14,"length":21,"lineText":"  for (; max(perShard(max)(values)) > limit; steps++) values /= 2;"}, undefined);
            }
            return [];
          });
          // program.tensor.ts:11: let values = take(x, picks);
          const t = Math.trunc(m / host.ranks) + 0;
          const t1 = (host.rank < (m % host.ranks + 0)) ? 1 : 0;
          const t2 = 22 * t + 22 * t1;
          const t3 = t2 % 131072 + 0;
          const t4 = 12 * t + 12 * t1;
          const t5 = t4 % 256 + 0;
          const t6 = Math.min(Math.min(((Math.trunc(t2 / 131072) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0)), Math.max(((Math.trunc(t4 / 256) + 0) - (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0)), 2)), 64);
          const t7 = t6 % 2 + 0;
          const t8 = Math.max((2 * (Math.trunc(t6 / 2) + 0) - 2 * (((t7 !== 0) && ((t7 < 0) !== false)) ? 1 : 0)), 1);
          const t9 = t + t1 + t8 - 1;
          const t10 = t9 % t8 + 0;
          const t11 = (Math.trunc(t9 / t8) + 0) - (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0) + 63;
          const t12 = t11 % 64 + 0;
          const t13 = Math.max((64 * (Math.trunc(t11 / 64) + 0) - 64 * (((t12 !== 0) && ((t12 < 0) !== false)) ? 1 : 0)), 64);
          const t14 = t + t1 + t13 - 1;
          const t15 = t14 % t13 + 0;
          const t16 = ((t15 !== 0) && ((t15 < 0) !== false)) ? 1 : 0;
          const t17 = Math.trunc(t14 / t13) + 0;
          const t18 = t17 - t16;
          const t19 = Math.trunc(host.cacheBytes / 4) + 0;
          const t20 = t19 % 12 + 0;
          const t21 = (Math.trunc(t19 / 12) + 0) - (((t20 !== 0) && ((t20 < 0) !== false)) ? 1 : 0);
          const t22 = t21 % 64 + 0;
          const t23 = t18 % 4 + 0;
          const t24 = host.allocate(8);
          const rows = host.allocate(8 * t + 8 * t1);
          const partial = host.allocate(8 * t17 - 8 * t16);
          host.launch(0, [picks, t24, rows, partial], [t18, t13, t + t1, Math.min((64 * (Math.trunc(t21 / 64) + 0) - 64 * (((t22 !== 0) && ((t22 < 0) !== false)) ? 1 : 0)), t13), n, (Math.trunc(t18 / 4) + 0) - (((t23 !== 0) && ((t23 < 0) !== false)) ? 1 : 0)], "k_halve_rows", "program.tensor.ts:11");
          host.release(partial);
          // program.tensor.ts:11: let values = take(x, picks);
          const [askedRows, wantedRows, positions, wanted, asked, given] = yield host.collective("request", [{ storage: rows, dtype: "int64", shape: [(Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0)], isSpent: true }], (rank) => {
            return [n];
          }, "program.tensor.ts:11");
          host.release(rows);
          host.release(asked);
          // program.tensor.ts:11: let values = take(x, picks);
          const t25 = 4 * wantedRows;
          const t26 = Math.min(Math.max((Math.trunc(t25 / 131072) + 0), 1), host.threads);
          const t27 = (Math.trunc((wantedRows + t26 - 1) / t26) + 0) + 63;
          const t28 = t27 % 64 + 0;
          const t29 = Math.max((64 * (Math.trunc(t27 / 64) + 0) - 64 * (((t28 !== 0) && ((t28 < 0) !== false)) ? 1 : 0)), 64);
          const x1 = host.allocate(t25);
          host.launch(1, [wanted, x, x1], [Math.trunc((wantedRows + t29 - 1) / t29) + 0, t29, wantedRows], "k_halve_x", "program.tensor.ts:11");
          host.release(wanted);
          // program.tensor.ts:11: let values = take(x, picks);
          const [arrived, x2] = yield host.collective("route", [{ storage: x1, dtype: "float32", shape: [wantedRows], isSpent: true }, { storage: given, dtype: "int64", shape: [host.ranks], isSpent: true }], (rank1) => {
            return [askedRows];
          }, "program.tensor.ts:11");
          host.release(x1);
          host.release(given);
          // program.tensor.ts:11: let values = take(x, picks);
          const t30 = Math.trunc(m / host.ranks) + 0;
          const t31 = (host.rank < (m % host.ranks + 0)) ? 1 : 0;
          const t32 = 12 * t30 + 12 * t31;
          const t33 = t32 % 131072 + 0;
          const t34 = 16 * t30 + 16 * t31;
          const t35 = t34 % 128 + 0;
          const t36 = Math.min(Math.min(((Math.trunc(t32 / 131072) + 0) - (((t33 !== 0) && ((t33 < 0) !== false)) ? 1 : 0)), Math.max(((Math.trunc(t34 / 128) + 0) - (((t35 !== 0) && ((t35 < 0) !== false)) ? 1 : 0)), 2)), 64);
          const t37 = t36 % 2 + 0;
          const t38 = Math.max((2 * (Math.trunc(t36 / 2) + 0) - 2 * (((t37 !== 0) && ((t37 < 0) !== false)) ? 1 : 0)), 1);
          const t39 = t30 + t31 + t38 - 1;
          const t40 = t39 % t38 + 0;
          const t41 = (Math.trunc(t39 / t38) + 0) - (((t40 !== 0) && ((t40 < 0) !== false)) ? 1 : 0) + 63;
          const t42 = t41 % 64 + 0;
          const t43 = Math.max((64 * (Math.trunc(t41 / 64) + 0) - 64 * (((t42 !== 0) && ((t42 < 0) !== false)) ? 1 : 0)), 64);
          const t44 = t30 + t31 + t43 - 1;
          const t45 = t44 % t43 + 0;
          const t46 = ((t45 !== 0) && ((t45 < 0) !== false)) ? 1 : 0;
          const t47 = Math.trunc(t44 / t43) + 0;
          const t48 = t47 - t46;
          const t49 = Math.trunc(host.cacheBytes / 4) + 0;
          const t50 = t49 % 16 + 0;
          const t51 = (Math.trunc(t49 / 16) + 0) - (((t50 !== 0) && ((t50 < 0) !== false)) ? 1 : 0);
          const t52 = t51 % 64 + 0;
          const t53 = t48 % 4 + 0;
          const values = host.allocate(4 * t30 + 4 * t31);
          const t54 = host.allocate(4);
          const partial1 = host.allocate(4 * t47 - 4 * t46);
          host.launch(2, [picks, positions, x2, values, t54, partial1], [t48, t43, t30 + t31, Math.min((64 * (Math.trunc(t51 / 64) + 0) - 64 * (((t52 !== 0) && ((t52 < 0) !== false)) ? 1 : 0)), t43), n, (Math.trunc(t48 / 4) + 0) - (((t53 !== 0) && ((t53 < 0) !== false)) ? 1 : 0)], "k_halve_values1", "program.tensor.ts:11,13");
          host.release(positions);
          host.release(x2);
          host.release(partial1);
          const t55 = host.retain(t54);
          host.release(t54);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          const t56 = host.allocate(4);
          host.launch(3, [t55, t56], [], "k_halve2", "program.tensor.ts:13");
          host.release(t55);
          // program.tensor.ts:11: let values = take(x, picks);
          const [t57, t58] = yield host.collective("allReduce", [{ storage: t24, dtype: "int64", shape: [], combiner: "max", isSpent: true }, { storage: t56, dtype: "float32", shape: [], combiner: "max", isSpent: true }], undefined, "program.tensor.ts:11,13");
          host.release(t24);
          host.release(t56);
          host.inspect(t57, "int64", (found) => {
            if (!(found === (-9223372036854775808n))) {
              host.fail(["index ", found, " is out of range for an axis of size ", n], {"file":"program.tensor.ts","line":11,"column":16,"length":14,"lineText":"  let values = take(x, picks);"}, undefined);
            }
          });
          host.release(t57);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          const t59 = host.allocate(1);
          host.launch(4, [t58, t59], [fround(limit)], "k_halve3", "program.tensor.ts:13");
          host.release(t58);
          const element = yield host.readBack(t59, "bool");
          host.release(t59);
          let values1 = host.retain(values);
          let steps = 0;
          let goesOn = element;
          for (;;) {
            const values2 = values1;
            const steps1 = steps;
            const goesOn1 = goesOn;
            if (!goesOn1) break;
            const [] = yield* host.together(function* () {
              if (!(0 < ((Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0)))) {
                host.fail(["max", " has no result for no elements, but the axes that it reduces are empty: ", "[", (Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0), "]"], {"file":"program.tensor.ts","line":13,"column":14,"length":21,"lineText":"  for (; max(perShard(max)(values)) > limit; steps++) values /= 2;"}, undefined);
              }
              return [];
            });
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const t60 = Math.trunc(m / host.ranks) + 0;
            const t61 = (host.rank < (m % host.ranks + 0)) ? 1 : 0;
            const t62 = 8 * t60 + 8 * t61;
            const t63 = t62 % 131072 + 0;
            const t64 = t62 % 128 + 0;
            const t65 = Math.min(Math.min(((Math.trunc(t62 / 131072) + 0) - (((t63 !== 0) && ((t63 < 0) !== false)) ? 1 : 0)), Math.max(((Math.trunc(t62 / 128) + 0) - (((t64 !== 0) && ((t64 < 0) !== false)) ? 1 : 0)), 2)), 64);
            const t66 = t65 % 2 + 0;
            const t67 = Math.max((2 * (Math.trunc(t65 / 2) + 0) - 2 * (((t66 !== 0) && ((t66 < 0) !== false)) ? 1 : 0)), 1);
            const t68 = t60 + t61 + t67 - 1;
            const t69 = t68 % t67 + 0;
            const t70 = (Math.trunc(t68 / t67) + 0) - (((t69 !== 0) && ((t69 < 0) !== false)) ? 1 : 0) + 63;
            const t71 = t70 % 64 + 0;
            const t72 = Math.max((64 * (Math.trunc(t70 / 64) + 0) - 64 * (((t71 !== 0) && ((t71 < 0) !== false)) ? 1 : 0)), 64);
            const t73 = t60 + t61 + t72 - 1;
            const t74 = t73 % t72 + 0;
            const t75 = ((t74 !== 0) && ((t74 < 0) !== false)) ? 1 : 0;
            const t76 = Math.trunc(t73 / t72) + 0;
            const t77 = t76 - t75;
            const t78 = Math.trunc(host.cacheBytes / 4) + 0;
            const t79 = t78 % 8 + 0;
            const t80 = (Math.trunc(t78 / 8) + 0) - (((t79 !== 0) && ((t79 < 0) !== false)) ? 1 : 0);
            const t81 = t80 % 64 + 0;
            const t82 = t77 % 4 + 0;
            const values3 = host.allocate(4 * t60 + 4 * t61);
            const t83 = host.allocate(4);
            const partial2 = host.allocate(4 * t76 - 4 * t75);
            host.launch(5, [values2, values3, t83, partial2], [t77, t72, t60 + t61, Math.min((64 * (Math.trunc(t80 / 64) + 0) - 64 * (((t81 !== 0) && ((t81 < 0) !== false)) ? 1 : 0)), t72), (Math.trunc(t77 / 4) + 0) - (((t82 !== 0) && ((t82 < 0) !== false)) ? 1 : 0)], "k_halve_values", "program.tensor.ts:13");
            host.release(values2);
            host.release(partial2);
            const t84 = host.retain(t83);
            host.release(t83);
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const t85 = host.allocate(4);
            host.launch(6, [t84, t85], [], "k_halve", "program.tensor.ts:13");
            host.release(t84);
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const [t86] = yield host.collective("allReduce", [{ storage: t85, dtype: "float32", shape: [], combiner: "max", isSpent: true }], undefined, "program.tensor.ts:13");
            host.release(t85);
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const t87 = host.allocate(1);
            host.launch(7, [t86, t87], [fround(limit)], "k_halve1", "program.tensor.ts:13");
            host.release(t86);
            const element1 = yield host.readBack(t87, "bool");
            host.release(t87);
            [values1, steps, goesOn] = [values3, steps1 + 1, element1];
          }
          host.release(values);
          return [{ storage: values1, shape: [(Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0)] }, m, steps];
        },
        kernels: { source: "", names: ["k_halve_rows","k_halve_x","k_halve_values1","k_halve2","k_halve3","k_halve_values","k_halve","k_halve1"], define() {
          const fround = Math.fround;
          // program.tensor.ts:11: let values = take(x, picks);
          function k_halve_rows(arrays, scalars) {
            const picks = new Int32Array(arrays[0].buffer);
            const out = new BigInt64Array(arrays[1].buffer);
            const rows = new BigInt64Array(arrays[2].buffer);
            const partial = new BigInt64Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const n = scalars[4];
            const s3 = scalars[5];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), s1);
              const t = s2 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s2 - 1;
              const t2 = t ? 1 : s2;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s2 * block;
                const bottom = Math.min((top + s2), chunkEnd);
                const isFirst = block < 1;
                let max = -9223372036854775808n;
                const t4 = bottom - top;
                const t5 = t4 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t4 / 4) + 0) - 4 * (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = -9223372036854775808n;
                  let max2 = -9223372036854775808n;
                  let max3 = -9223372036854775808n;
                  let max4 = -9223372036854775808n;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    const t6 = BigInt.asIntN(64, BigInt(picks[r]));
                    const t7 = ((BigInt.asIntN(64, BigInt((-n))) <= t6) && (t6 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t6 === (-9223372036854775808n)) ? (-9223372036854775807n) : t6);
                    max1 = (t7 < max1) ? max1 : t7;
                    const t8 = BigInt.asIntN(64, BigInt(picks[r + 1]));
                    const t9 = ((BigInt.asIntN(64, BigInt((-n))) <= t8) && (t8 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t8 === (-9223372036854775808n)) ? (-9223372036854775807n) : t8);
                    max2 = (t9 < max2) ? max2 : t9;
                    const t10 = BigInt.asIntN(64, BigInt(picks[r + 2]));
                    const t11 = ((BigInt.asIntN(64, BigInt((-n))) <= t10) && (t10 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t10 === (-9223372036854775808n)) ? (-9223372036854775807n) : t10);
                    max3 = (t11 < max3) ? max3 : t11;
                    const t12 = BigInt.asIntN(64, BigInt(picks[r + 3]));
                    const t13 = ((BigInt.asIntN(64, BigInt((-n))) <= t12) && (t12 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t12 === (-9223372036854775808n)) ? (-9223372036854775807n) : t12);
                    max4 = (t13 < max4) ? max4 : t13;
                  }
                  max1 = (max2 < max1) ? max1 : max2;
                  max1 = (max3 < max1) ? max1 : max3;
                  max1 = (max4 < max1) ? max1 : max4;
                  max = (max1 < max) ? max : max1;
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  const t14 = BigInt.asIntN(64, BigInt(picks[r1]));
                  const t15 = ((BigInt.asIntN(64, BigInt((-n))) <= t14) && (t14 < BigInt.asIntN(64, BigInt(n)))) ? (-9223372036854775808n) : ((t14 === (-9223372036854775808n)) ? (-9223372036854775807n) : t14);
                  max = (t15 < max) ? max : t15;
                }
                const t16 = (!isFirst) ? partial[task] : 0n;
                partial[task] = isFirst ? max : ((max < t16) ? t16 : max);
                for (let i = top; i < bottom; i++) {
                  const t17 = BigInt.asIntN(64, BigInt(picks[i]));
                  const t18 = (BigInt.asIntN(64, BigInt((-n))) <= t17) && (t17 < BigInt.asIntN(64, BigInt(n)));
                  const t19 = Number(BigInt.asIntN(64, BigInt((t18 ? picks[i] : 0))));
                  rows[i] = t18 ? BigInt.asIntN(64, BigInt(((0 <= t19) ? t19 : (n + t19)))) : (-1n);
                }
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max5 = -9223372036854775808n;
              const segment1End = 4 * s3;
              for (let segment1 = 0; segment1 < segment1End; segment1 += 512) {
                const segmentEnd1 = Math.min((segment1 + 512), (4 * s3));
                let max6 = -9223372036854775808n;
                let max7 = -9223372036854775808n;
                let max8 = -9223372036854775808n;
                let max9 = -9223372036854775808n;
                for (let chunk = segment1; chunk < segmentEnd1; chunk += 4) {
                  const t20 = partial[chunk];
                  max6 = (t20 < max6) ? max6 : t20;
                  const t21 = partial[chunk + 1];
                  max7 = (t21 < max7) ? max7 : t21;
                  const t22 = partial[chunk + 2];
                  max8 = (t22 < max8) ? max8 : t22;
                  const t23 = partial[chunk + 3];
                  max9 = (t23 < max9) ? max9 : t23;
                }
                max6 = (max7 < max6) ? max6 : max7;
                max6 = (max8 < max6) ? max6 : max8;
                max6 = (max9 < max6) ? max6 : max9;
                max5 = (max6 < max5) ? max5 : max6;
              }
              for (let chunk1 = 4 * s3; chunk1 < tasks; chunk1++) {
                const t24 = partial[chunk1];
                max5 = (t24 < max5) ? max5 : t24;
              }
              out[0] = max5;
            }
          }
          
          // program.tensor.ts:11: let values = take(x, picks);
          function k_halve_x(arrays, scalars) {
            const wanted = new BigInt64Array(arrays[0].buffer);
            const x = new Float32Array(arrays[1].buffer);
            const x1 = new Float32Array(arrays[2].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const wantedRows = scalars[2];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), wantedRows);
              for (let i = chunkStart; i < chunkEnd; i++) {
                x1[i] = x[Number(wanted[i])];
              }
            }
          }
          
          // program.tensor.ts:11: let values = take(x, picks);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve_values1(arrays, scalars) {
            const picks = new Int32Array(arrays[0].buffer);
            const positions = new Int32Array(arrays[1].buffer);
            const x = new Float32Array(arrays[2].buffer);
            const values = new Float32Array(arrays[3].buffer);
            const out = new Float32Array(arrays[4].buffer);
            const partial = new Float32Array(arrays[5].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const n = scalars[4];
            const s3 = scalars[5];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), s1);
              const t = s2 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s2 - 1;
              const t2 = t ? 1 : s2;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s2 * block;
                const bottom = Math.min((top + s2), chunkEnd);
                const isFirst = block < 1;
                for (let i = top; i < bottom; i++) {
                  const t4 = BigInt.asIntN(64, BigInt(picks[i]));
                  const t5 = (BigInt.asIntN(64, BigInt((-n))) <= t4) && (t4 < BigInt.asIntN(64, BigInt(n)));
                  values[i] = t5 ? (t5 ? x[(t5 ? positions[i] : 0)] : 0) : 0;
                }
                let max = -Infinity;
                const t6 = bottom - top;
                const t7 = t6 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t6 / 4) + 0) - 4 * (((t7 !== 0) && ((t7 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = -Infinity;
                  let max2 = -Infinity;
                  let max3 = -Infinity;
                  let max4 = -Infinity;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    max1 = Math.max(max1, values[r]);
                    max2 = Math.max(max2, values[r + 1]);
                    max3 = Math.max(max3, values[r + 2]);
                    max4 = Math.max(max4, values[r + 3]);
                  }
                  max1 = Math.max(max1, max2);
                  max1 = Math.max(max1, max3);
                  max1 = Math.max(max1, max4);
                  max = Math.max(max, max1);
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  max = Math.max(max, values[r1]);
                }
                partial[task] = isFirst ? max : Math.max(((!isFirst) ? partial[task] : 0), max);
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max5 = -Infinity;
              const segment1End = 4 * s3;
              for (let segment1 = 0; segment1 < segment1End; segment1 += 512) {
                const segmentEnd1 = Math.min((segment1 + 512), (4 * s3));
                let max6 = -Infinity;
                let max7 = -Infinity;
                let max8 = -Infinity;
                let max9 = -Infinity;
                for (let chunk = segment1; chunk < segmentEnd1; chunk += 4) {
                  max6 = Math.max(max6, partial[chunk]);
                  max7 = Math.max(max7, partial[chunk + 1]);
                  max8 = Math.max(max8, partial[chunk + 2]);
                  max9 = Math.max(max9, partial[chunk + 3]);
                }
                max6 = Math.max(max6, max7);
                max6 = Math.max(max6, max8);
                max6 = Math.max(max6, max9);
                max5 = Math.max(max5, max6);
              }
              for (let chunk1 = 4 * s3; chunk1 < tasks; chunk1++) {
                max5 = Math.max(max5, partial[chunk1]);
              }
              out[0] = max5;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve2(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            for (let task = 0; task < 1; task++) {
              let max = -Infinity;
              max = Math.max(max, in1[0]);
              out[0] = max;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve3(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Uint8Array(arrays[1].buffer);
            const s = scalars[0];
            for (let task = 0; task < 1; task++) {
              out[0] = (s < in1[0]) ? 1 : 0;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve_values(arrays, scalars) {
            const values = new Float32Array(arrays[0].buffer);
            const values1 = new Float32Array(arrays[1].buffer);
            const out = new Float32Array(arrays[2].buffer);
            const partial = new Float32Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const s3 = scalars[4];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), s1);
              const t = s2 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s2 - 1;
              const t2 = t ? 1 : s2;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s2 * block;
                const bottom = Math.min((top + s2), chunkEnd);
                const isFirst = block < 1;
                for (let i = top; i < bottom; i++) {
                  values1[i] = fround(values[i] / 2);
                }
                let max = -Infinity;
                const t4 = bottom - top;
                const t5 = t4 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t4 / 4) + 0) - 4 * (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = -Infinity;
                  let max2 = -Infinity;
                  let max3 = -Infinity;
                  let max4 = -Infinity;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    max1 = Math.max(max1, values1[r]);
                    max2 = Math.max(max2, values1[r + 1]);
                    max3 = Math.max(max3, values1[r + 2]);
                    max4 = Math.max(max4, values1[r + 3]);
                  }
                  max1 = Math.max(max1, max2);
                  max1 = Math.max(max1, max3);
                  max1 = Math.max(max1, max4);
                  max = Math.max(max, max1);
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  max = Math.max(max, values1[r1]);
                }
                partial[task] = isFirst ? max : Math.max(((!isFirst) ? partial[task] : 0), max);
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max5 = -Infinity;
              const segment1End = 4 * s3;
              for (let segment1 = 0; segment1 < segment1End; segment1 += 512) {
                const segmentEnd1 = Math.min((segment1 + 512), (4 * s3));
                let max6 = -Infinity;
                let max7 = -Infinity;
                let max8 = -Infinity;
                let max9 = -Infinity;
                for (let chunk = segment1; chunk < segmentEnd1; chunk += 4) {
                  max6 = Math.max(max6, partial[chunk]);
                  max7 = Math.max(max7, partial[chunk + 1]);
                  max8 = Math.max(max8, partial[chunk + 2]);
                  max9 = Math.max(max9, partial[chunk + 3]);
                }
                max6 = Math.max(max6, max7);
                max6 = Math.max(max6, max8);
                max6 = Math.max(max6, max9);
                max5 = Math.max(max5, max6);
              }
              for (let chunk1 = 4 * s3; chunk1 < tasks; chunk1++) {
                max5 = Math.max(max5, partial[chunk1]);
              }
              out[0] = max5;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            for (let task = 0; task < 1; task++) {
              let max = -Infinity;
              max = Math.max(max, in1[0]);
              out[0] = max;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve1(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Uint8Array(arrays[1].buffer);
            const s = scalars[0];
            for (let task = 0; task < 1; task++) {
              out[0] = (s < in1[0]) ? 1 : 0;
            }
          }
          return [k_halve_rows, k_halve_x, k_halve_values1, k_halve2, k_halve3, k_halve_values, k_halve, k_halve1];
        } },
      },
    ],
  },
]);
export { exported1 as halve };

const exported2 = bundled(1, { name: "noise", parameters: [{ name: "count", type: { kind: "int" }, position: { file: "program.tensor.ts", line: 20, column: 23, length: 5, lineText: "export const noise = (count: Int) => random.rand(count);" } }], position: { file: "program.tensor.ts", line: 20, column: 14, length: 5, lineText: "export const noise = (count: Int) => random.rand(count);" } }, [
  {
    outline: "number,",
    form: { kind: "tensor", dtype: "float32", split: null },
    captures: [],
    forecast: (host, leaves) => {
      const count = leaves[0];
      return { leaves: [count], results: [[count]] };
    },
    programs: [
      {
        target: "js",
        variants: ["js"],
        run: function* (host, leaves) {
          const count = leaves[0];
          if (!(0 <= count)) {
            host.fail(["a size", " cannot be negative, but it is ", count], {"file":"program.tensor.ts","line":20,"column":38,"length":18,"lineText":"export const noise = (count: Int) => random.rand(count);"}, undefined);
          }
          const [random_draw, random_draw1] = host.effect("random.draw", []);
          // program.tensor.ts:20: export const noise = (count: Int) => random.rand(count);
          const t = 117 * count;
          const t1 = t % 131072 + 0;
          const t2 = Math.min(Math.max(((Math.trunc(t / 131072) + 0) - (((t1 !== 0) && ((t1 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t3 = count + t2 - 1;
          const t4 = t3 % t2 + 0;
          const t5 = (Math.trunc(t3 / t2) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0) + 63;
          const t6 = t5 % 64 + 0;
          const t7 = Math.max((64 * (Math.trunc(t5 / 64) + 0) - 64 * (((t6 !== 0) && ((t6 < 0) !== false)) ? 1 : 0)), 64);
          const t8 = count + t7 - 1;
          const t9 = t8 % t7 + 0;
          const t10 = Number(BigInt.asIntN(32, BigInt.asUintN(64, random_draw >> 32n))) >>> 0;
          const t11 = Number(BigInt.asIntN(32, random_draw)) >>> 0;
          const t12 = ((Number(BigInt.asIntN(32, random_draw1)) >>> 0) + t11) >>> 0;
          const t13 = ((((Number(BigInt.asIntN(32, BigInt.asUintN(64, random_draw1 >> 32n))) >>> 0) + t10) >>> 0) + t12) >>> 0;
          const t14 = (((((t12 << 13) >>> 0) | ((t12 >>> 19) >>> 0)) >>> 0) ^ t13) >>> 0;
          const t15 = (t13 + t14) >>> 0;
          const t16 = (((((t14 << 15) >>> 0) | ((t14 >>> 17) >>> 0)) >>> 0) ^ t15) >>> 0;
          const t17 = (t15 + t16) >>> 0;
          const t18 = (((((t16 << 26) >>> 0) | ((t16 >>> 6) >>> 0)) >>> 0) ^ t17) >>> 0;
          const t19 = (t17 + t18) >>> 0;
          const t20 = (((t10 ^ t11) >>> 0) ^ 466688986) >>> 0;
          const t21 = (((((((t18 << 6) >>> 0) | ((t18 >>> 26) >>> 0)) >>> 0) ^ t19) >>> 0) + ((t20 + 1) >>> 0)) >>> 0;
          const t22 = (((t19 + t11) >>> 0) + t21) >>> 0;
          const t23 = (((((t21 << 17) >>> 0) | ((t21 >>> 15) >>> 0)) >>> 0) ^ t22) >>> 0;
          const t24 = (t22 + t23) >>> 0;
          const t25 = (((((t23 << 29) >>> 0) | ((t23 >>> 3) >>> 0)) >>> 0) ^ t24) >>> 0;
          const t26 = (t24 + t25) >>> 0;
          const t27 = (((((t25 << 16) >>> 0) | ((t25 >>> 16) >>> 0)) >>> 0) ^ t26) >>> 0;
          const t28 = (t26 + t27) >>> 0;
          const t29 = (((((((t27 << 24) >>> 0) | ((t27 >>> 8) >>> 0)) >>> 0) ^ t28) >>> 0) + ((t10 + 2) >>> 0)) >>> 0;
          const t30 = (((t28 + t20) >>> 0) + t29) >>> 0;
          const t31 = (((((t29 << 13) >>> 0) | ((t29 >>> 19) >>> 0)) >>> 0) ^ t30) >>> 0;
          const t32 = (t30 + t31) >>> 0;
          const t33 = (((((t31 << 15) >>> 0) | ((t31 >>> 17) >>> 0)) >>> 0) ^ t32) >>> 0;
          const t34 = (t32 + t33) >>> 0;
          const t35 = (((((t33 << 26) >>> 0) | ((t33 >>> 6) >>> 0)) >>> 0) ^ t34) >>> 0;
          const t36 = (t34 + t35) >>> 0;
          const t37 = (((((((t35 << 6) >>> 0) | ((t35 >>> 26) >>> 0)) >>> 0) ^ t36) >>> 0) + ((t11 + 3) >>> 0)) >>> 0;
          const t38 = (((t36 + t10) >>> 0) + t37) >>> 0;
          const t39 = (((((t37 << 17) >>> 0) | ((t37 >>> 15) >>> 0)) >>> 0) ^ t38) >>> 0;
          const t40 = (t38 + t39) >>> 0;
          const t41 = (((((t39 << 29) >>> 0) | ((t39 >>> 3) >>> 0)) >>> 0) ^ t40) >>> 0;
          const t42 = (t40 + t41) >>> 0;
          const t43 = (((((t41 << 16) >>> 0) | ((t41 >>> 16) >>> 0)) >>> 0) ^ t42) >>> 0;
          const t44 = (t42 + t43) >>> 0;
          const t45 = (((((((t43 << 24) >>> 0) | ((t43 >>> 8) >>> 0)) >>> 0) ^ t44) >>> 0) + ((t20 + 4) >>> 0)) >>> 0;
          const t46 = (((t44 + t11) >>> 0) + t45) >>> 0;
          const t47 = (((((t45 << 13) >>> 0) | ((t45 >>> 19) >>> 0)) >>> 0) ^ t46) >>> 0;
          const t48 = (t46 + t47) >>> 0;
          const t49 = (((((t47 << 15) >>> 0) | ((t47 >>> 17) >>> 0)) >>> 0) ^ t48) >>> 0;
          const t50 = (t48 + t49) >>> 0;
          const t51 = (((((t49 << 26) >>> 0) | ((t49 >>> 6) >>> 0)) >>> 0) ^ t50) >>> 0;
          const t52 = (t50 + t51) >>> 0;
          const t53 = (t52 + t20) >>> 0;
          const t54 = (((((((t51 << 6) >>> 0) | ((t51 >>> 26) >>> 0)) >>> 0) ^ t52) >>> 0) + ((t10 + 5) >>> 0)) >>> 0;
          const t55 = (((t53 ^ t54) >>> 0) ^ 466688986) >>> 0;
          const t56 = host.allocate(4 * count);
          host.launch(0, [t56], [(Math.trunc(t8 / t7) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0), t7, count, t53, t54, (t55 + 1) >>> 0, t55, (t53 + 2) >>> 0, (t54 + 3) >>> 0, (t55 + 4) >>> 0], "k_noise", "program.tensor.ts:20");
          return [{ storage: t56, shape: [count] }];
        },
        kernels: { source: "", names: ["k_noise"], define() {
          const fround = Math.fround;
          // program.tensor.ts:20: export const noise = (count: Int) => random.rand(count);
          function k_noise(arrays, scalars) {
            const out = new Float32Array(arrays[0].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const count = scalars[2];
            const s1 = scalars[3];
            const s2 = scalars[4];
            const s3 = scalars[5];
            const s4 = scalars[6];
            const s5 = scalars[7];
            const s6 = scalars[8];
            const s7 = scalars[9];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), count);
              for (let i = chunkStart; i < chunkEnd; i++) {
                const t = ((i >>> 0) + s2) >>> 0;
                const t1 = ((((Math.floor(Math.floor(i / 2 ** 16) / 2 ** 16) >>> 0) + s1) >>> 0) + t) >>> 0;
                const t2 = (((((t << 13) >>> 0) | ((t >>> 19) >>> 0)) >>> 0) ^ t1) >>> 0;
                const t3 = (t1 + t2) >>> 0;
                const t4 = (((((t2 << 15) >>> 0) | ((t2 >>> 17) >>> 0)) >>> 0) ^ t3) >>> 0;
                const t5 = (t3 + t4) >>> 0;
                const t6 = (((((t4 << 26) >>> 0) | ((t4 >>> 6) >>> 0)) >>> 0) ^ t5) >>> 0;
                const t7 = (t5 + t6) >>> 0;
                const t8 = (((((((t6 << 6) >>> 0) | ((t6 >>> 26) >>> 0)) >>> 0) ^ t7) >>> 0) + s3) >>> 0;
                const t9 = (((t7 + s2) >>> 0) + t8) >>> 0;
                const t10 = (((((t8 << 17) >>> 0) | ((t8 >>> 15) >>> 0)) >>> 0) ^ t9) >>> 0;
                const t11 = (t9 + t10) >>> 0;
                const t12 = (((((t10 << 29) >>> 0) | ((t10 >>> 3) >>> 0)) >>> 0) ^ t11) >>> 0;
                const t13 = (t11 + t12) >>> 0;
                const t14 = (((((t12 << 16) >>> 0) | ((t12 >>> 16) >>> 0)) >>> 0) ^ t13) >>> 0;
                const t15 = (t13 + t14) >>> 0;
                const t16 = (((((((t14 << 24) >>> 0) | ((t14 >>> 8) >>> 0)) >>> 0) ^ t15) >>> 0) + s5) >>> 0;
                const t17 = (((t15 + s4) >>> 0) + t16) >>> 0;
                const t18 = (((((t16 << 13) >>> 0) | ((t16 >>> 19) >>> 0)) >>> 0) ^ t17) >>> 0;
                const t19 = (t17 + t18) >>> 0;
                const t20 = (((((t18 << 15) >>> 0) | ((t18 >>> 17) >>> 0)) >>> 0) ^ t19) >>> 0;
                const t21 = (t19 + t20) >>> 0;
                const t22 = (((((t20 << 26) >>> 0) | ((t20 >>> 6) >>> 0)) >>> 0) ^ t21) >>> 0;
                const t23 = (t21 + t22) >>> 0;
                const t24 = (((((((t22 << 6) >>> 0) | ((t22 >>> 26) >>> 0)) >>> 0) ^ t23) >>> 0) + s6) >>> 0;
                const t25 = (((t23 + s1) >>> 0) + t24) >>> 0;
                const t26 = (((((t24 << 17) >>> 0) | ((t24 >>> 15) >>> 0)) >>> 0) ^ t25) >>> 0;
                const t27 = (t25 + t26) >>> 0;
                const t28 = (((((t26 << 29) >>> 0) | ((t26 >>> 3) >>> 0)) >>> 0) ^ t27) >>> 0;
                const t29 = (t27 + t28) >>> 0;
                const t30 = (((((t28 << 16) >>> 0) | ((t28 >>> 16) >>> 0)) >>> 0) ^ t29) >>> 0;
                const t31 = (t29 + t30) >>> 0;
                const t32 = (((((((t30 << 24) >>> 0) | ((t30 >>> 8) >>> 0)) >>> 0) ^ t31) >>> 0) + s7) >>> 0;
                const t33 = (((t31 + s2) >>> 0) + t32) >>> 0;
                const t34 = (((((t32 << 13) >>> 0) | ((t32 >>> 19) >>> 0)) >>> 0) ^ t33) >>> 0;
                const t35 = (t33 + t34) >>> 0;
                const t36 = (((((t34 << 15) >>> 0) | ((t34 >>> 17) >>> 0)) >>> 0) ^ t35) >>> 0;
                const t37 = (t35 + t36) >>> 0;
                const t38 = ((((((((t37 + ((((((t36 << 26) >>> 0) | ((t36 >>> 6) >>> 0)) >>> 0) ^ t37) >>> 0)) >>> 0) + s4) >>> 0) << 0) >>> 0) >>> 8) >>> 0) | 0;
                out[i] = fround(fround(t38) * (5.960464477539063e-8));
              }
            }
          }
          return [k_noise];
        } },
      },
    ],
  },
]);
export { exported2 as noise };

const exported3 = bundledTensor({ dtype: "float32", shape: [2], split: null, bytes: "AAAgQQAAoEE=" });
export { exported3 as offsets };

const exported4 = bundled(1, { name: "product", parameters: [{ name: "a", type: { kind: "sparse", dtype: "float32", shape: ["n", "n"], split: 0 }, position: { file: "program.tensor.ts", line: 17, column: 25, length: 1, lineText: "export const product = (a: CsrMatrix\u003c\"float32\", [\"n\", \"n\"], Split\u003c0>>, x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>) =>" } }, { name: "x", type: { kind: "tensor", dtype: "float32", shape: ["n"], split: 0 }, position: { file: "program.tensor.ts", line: 17, column: 72, length: 1, lineText: "export const product = (a: CsrMatrix\u003c\"float32\", [\"n\", \"n\"], Split\u003c0>>, x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>) =>" } }], position: { file: "program.tensor.ts", line: 17, column: 14, length: 7, lineText: "export const product = (a: CsrMatrix\u003c\"float32\", [\"n\", \"n\"], Split\u003c0>>, x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>) =>" } }, [
  {
    outline: "csr(int32,true)tensor,tensor,tensor,tensor,tensor,tensor,tensor,tensor,tensor,tensor,",
    form: { kind: "tensor", dtype: "float32", split: 0 },
    captures: [],
    forecast: (host, leaves) => {
      const n = leaves[0].shape[1];
      const a_nnz = leaves[0].shape[3];
      const a_starts = leaves[1].shape[1];
      const a_shards = leaves[2].shape[0];
      const a_offsets = leaves[2].shape[1];
      const a_entries = leaves[3].shape[1];
      const a_wanted = leaves[6].shape[1];
      const a_peers = leaves[7].shape[1];
      return { leaves: [[0, n, n, a_nnz], [2, a_starts], [a_shards, a_offsets], [a_shards, a_entries], [a_shards, a_entries], [a_shards, a_entries], [a_shards, a_wanted], [a_shards, a_peers], [a_shards, a_peers], [n]], results: [[n]] };
    },
    programs: [
      {
        target: "js",
        variants: ["js"],
        ranks: "one",
        run: function* (host, leaves) {
          const a = leaves[0].storage;
          const n = leaves[0].shape[1];
          const a_nnz = leaves[0].shape[3];
          const a_starts = leaves[1].storage;
          const a_starts1 = leaves[1].shape[1];
          const a_offsets = leaves[2].storage;
          const a_shards = leaves[2].shape[0];
          const a_offsets1 = leaves[2].shape[1];
          const a_columns = leaves[3].storage;
          const a_entries = leaves[3].shape[1];
          const a_values = leaves[4].storage;
          const a_slots = leaves[5].storage;
          const a_wanted = leaves[6].storage;
          const a_wanted1 = leaves[6].shape[1];
          const a_asked = leaves[7].storage;
          const a_peers = leaves[7].shape[1];
          const a_given = leaves[8].storage;
          const x = leaves[9].storage;
          const t = host.retain(a_offsets);
          const t1 = host.retain(a_values);
          const t2 = host.retain(a_slots);
          // program.tensor.ts:18: matmul(a, x);
          const t3 = 10 * n + 10 * (Math.trunc(a_entries / Math.max(n, 1)) + 0) * n;
          const t4 = t3 % 131072 + 0;
          const t5 = Math.min(Math.max(((Math.trunc(t3 / 131072) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t6 = Math.max((Math.trunc((n + t5 - 1) / t5) + 0), 1);
          const t7 = host.allocate(4 * n);
          host.launch(0, [t, t1, t2, x, t7], [Math.trunc((n + t6 - 1) / t6) + 0, n], "k_product", "program.tensor.ts:18");
          host.release(t);
          host.release(t1);
          host.release(t2);
          return [{ storage: t7, shape: [n] }];
        },
        kernels: { source: "", names: ["k_product"], define() {
          const fround = Math.fround;
          // program.tensor.ts:18: matmul(a, x);
          function k_product(arrays, scalars) {
            const in1 = new BigInt64Array(arrays[0].buffer);
            const in2 = new Float32Array(arrays[1].buffer);
            const in3 = new Int32Array(arrays[2].buffer);
            const x = new Float32Array(arrays[3].buffer);
            const out = new Float32Array(arrays[4].buffer);
            const tasks = scalars[0];
            const n = scalars[1];
            for (let task = 0; task < tasks; task++) {
              const before = Number(in1[0]);
              const t = tasks === 0;
              const t1 = tasks + Number(in1[n]) + n - before - 1;
              const t2 = t ? 1 : tasks;
              const t3 = t1 % t2 + 0;
              const wanted = before + (t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0))) * task;
              let state = 0;
              let state1 = n;
              while (true) {
                const goesOn = state < state1;
                if (!goesOn) { break; }
                const t4 = Math.floor((state + state1) / 2 ** 1);
                const t5 = (Number(in1[t4]) + t4) < wanted;
                state = t5 ? (t4 + 1) : state;
                state1 = t5 ? state1 : t4;
              }
              const firstRow = (task === tasks) ? n : state;
              const chunkEdge = task + Math.min(firstRow, (n - tasks));
              const before1 = Number(in1[0]);
              const t6 = tasks === 0;
              const t7 = tasks + Number(in1[n]) + n - before1 - 1;
              const t8 = t6 ? 1 : tasks;
              const t9 = t7 % t8 + 0;
              const wanted1 = before1 + (t6 ? 0 : ((Math.trunc(t7 / t8) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0))) + (t6 ? 0 : ((Math.trunc(t7 / t8) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0))) * task;
              let state2 = 0;
              let state3 = n;
              while (true) {
                const goesOn1 = state2 < state3;
                if (!goesOn1) { break; }
                const t10 = Math.floor((state2 + state3) / 2 ** 1);
                const t11 = (Number(in1[t10]) + t10) < wanted1;
                state2 = t11 ? (t10 + 1) : state2;
                state3 = t11 ? state3 : t10;
              }
              const firstRow1 = ((task + 1) === tasks) ? n : state2;
              const chunkEdge1 = task + Math.min(firstRow1, (n - tasks)) + 1;
              for (let i = chunkEdge; i < chunkEdge1; i++) {
                let sum = 0;
                if (128 < (Number(in1[i + 1]) - Number(in1[i]))) {
                  const end = Number(in1[i + 1]);
                  for (let segment = Number(in1[i]); segment < end; segment += 128) {
                    const segmentEnd = Math.min((segment + 128), end);
                    let sum1 = 0;
                    for (let entry1 = segment; entry1 < segmentEnd; entry1++) {
                      sum1 = in2[entry1] * x[in3[entry1]] + sum1;
                    }
                    sum = fround(sum + sum1);
                  }
                } else {
                  const entryEnd = Number(in1[i + 1]);
                  for (let entry = Number(in1[i]); entry < entryEnd; entry++) {
                    sum = in2[entry] * x[in3[entry]] + sum;
                  }
                }
                out[i] = sum;
              }
            }
          }
          return [k_product];
        } },
      },
      {
        target: "js",
        variants: ["js"],
        ranks: "many",
        run: function* (host, leaves) {
          const a = leaves[0].storage;
          const n = leaves[0].shape[1];
          const a_nnz = leaves[0].shape[3];
          const a_starts = leaves[1].storage;
          const a_starts1 = leaves[1].shape[1];
          const a_offsets = leaves[2].storage;
          const a_shards = leaves[2].shape[0];
          const a_offsets1 = leaves[2].shape[1];
          const a_columns = leaves[3].storage;
          const a_entries = leaves[3].shape[1];
          const a_values = leaves[4].storage;
          const a_slots = leaves[5].storage;
          const a_wanted = leaves[6].storage;
          const a_wanted1 = leaves[6].shape[1];
          const a_asked = leaves[7].storage;
          const a_peers = leaves[7].shape[1];
          const a_given = leaves[8].storage;
          const x = leaves[9].storage;
          const t = host.retain(a_offsets);
          const t1 = host.retain(a_values);
          let size, t2;
          if (host.ranks === 1) {
            [size, t2] = [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0), host.retain(x)];
          } else {
            const t3 = host.retain(a_wanted);
            // program.tensor.ts:18: matmul(a, x);
            const t4 = Math.min(Math.max((Math.trunc((7 * a_wanted1) / 131072) + 0), 1), host.threads);
            const t5 = (Math.trunc((a_wanted1 + t4 - 1) / t4) + 0) + 63;
            const t6 = t5 % 64 + 0;
            const t7 = Math.max((64 * (Math.trunc(t5 / 64) + 0) - 64 * (((t6 !== 0) && ((t6 < 0) !== false)) ? 1 : 0)), 64);
            const t8 = host.allocate(4 * a_wanted1);
            host.launch(0, [t3, x, t8], [Math.trunc((a_wanted1 + t7 - 1) / t7) + 0, t7, a_wanted1], "k_product", "program.tensor.ts:18");
            host.release(t3);
            const t9 = host.retain(a_given);
            // program.tensor.ts:18: matmul(a, x);
            const [arrived, t10] = yield host.collective("route", [{ storage: t8, dtype: "float32", shape: [a_wanted1], isSpent: true }, { storage: t9, dtype: "int64", shape: [a_peers], isSpent: true }], (rank) => {
              return [Math.min(a_entries, n)];
            }, "program.tensor.ts:18");
            host.release(t8);
            host.release(t9);
            [size, t2] = [arrived, t10];
          }
          const t11 = host.retain(a_slots);
          // program.tensor.ts:18: matmul(a, x);
          const t12 = Math.trunc(n / host.ranks) + 0;
          const t13 = (host.rank < (n % host.ranks + 0)) ? 1 : 0;
          const t14 = t12 + t13;
          const t15 = 10 * t12 + 10 * t13 + 10 * (Math.trunc(a_entries / Math.max(t14, 1)) + 0) * t12 + 10 * (Math.trunc(a_entries / Math.max(t14, 1)) + 0) * t13;
          const t16 = t15 % 131072 + 0;
          const t17 = Math.min(Math.max(((Math.trunc(t15 / 131072) + 0) - (((t16 !== 0) && ((t16 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t18 = t12 + t13 + t17 - 1;
          const t19 = t18 % t17 + 0;
          const t20 = Math.max(((Math.trunc(t18 / t17) + 0) - (((t19 !== 0) && ((t19 < 0) !== false)) ? 1 : 0)), 1);
          const t21 = t12 + t13 + t20 - 1;
          const t22 = t21 % t20 + 0;
          const t23 = host.allocate(4 * t12 + 4 * t13);
          host.launch(1, [t, t1, t11, t2, t23], [(Math.trunc(t21 / t20) + 0) - (((t22 !== 0) && ((t22 < 0) !== false)) ? 1 : 0), t14], "k_product1", "program.tensor.ts:18");
          host.release(t);
          host.release(t1);
          host.release(t11);
          host.release(t2);
          return [{ storage: t23, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }, n];
        },
        kernels: { source: "", names: ["k_product","k_product1"], define() {
          const fround = Math.fround;
          // program.tensor.ts:18: matmul(a, x);
          function k_product(arrays, scalars) {
            const in1 = new BigInt64Array(arrays[0].buffer);
            const x = new Float32Array(arrays[1].buffer);
            const out = new Float32Array(arrays[2].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const a_wanted = scalars[2];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), a_wanted);
              for (let i = chunkStart; i < chunkEnd; i++) {
                const t = 0n <= in1[i];
                out[i] = t ? (t ? x[Number((t ? in1[i] : 0n))] : 0) : 0;
              }
            }
          }
          
          // program.tensor.ts:18: matmul(a, x);
          function k_product1(arrays, scalars) {
            const in1 = new BigInt64Array(arrays[0].buffer);
            const in2 = new Float32Array(arrays[1].buffer);
            const in3 = new Int32Array(arrays[2].buffer);
            const in4 = new Float32Array(arrays[3].buffer);
            const out = new Float32Array(arrays[4].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            for (let task = 0; task < tasks; task++) {
              const before = Number(in1[0]);
              const t = tasks === 0;
              const t1 = tasks + Number(in1[s]) + s - before - 1;
              const t2 = t ? 1 : tasks;
              const t3 = t1 % t2 + 0;
              const wanted = before + (t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0))) * task;
              let state = 0;
              let state1 = s;
              while (true) {
                const goesOn = state < state1;
                if (!goesOn) { break; }
                const t4 = Math.floor((state + state1) / 2 ** 1);
                const t5 = (Number(in1[t4]) + t4) < wanted;
                state = t5 ? (t4 + 1) : state;
                state1 = t5 ? state1 : t4;
              }
              const firstRow = (task === tasks) ? s : state;
              const chunkEdge = task + Math.min(firstRow, (s - tasks));
              const before1 = Number(in1[0]);
              const t6 = tasks === 0;
              const t7 = tasks + Number(in1[s]) + s - before1 - 1;
              const t8 = t6 ? 1 : tasks;
              const t9 = t7 % t8 + 0;
              const wanted1 = before1 + (t6 ? 0 : ((Math.trunc(t7 / t8) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0))) + (t6 ? 0 : ((Math.trunc(t7 / t8) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0))) * task;
              let state2 = 0;
              let state3 = s;
              while (true) {
                const goesOn1 = state2 < state3;
                if (!goesOn1) { break; }
                const t10 = Math.floor((state2 + state3) / 2 ** 1);
                const t11 = (Number(in1[t10]) + t10) < wanted1;
                state2 = t11 ? (t10 + 1) : state2;
                state3 = t11 ? state3 : t10;
              }
              const firstRow1 = ((task + 1) === tasks) ? s : state2;
              const chunkEdge1 = task + Math.min(firstRow1, (s - tasks)) + 1;
              for (let i = chunkEdge; i < chunkEdge1; i++) {
                let sum = 0;
                if (128 < (Number(in1[i + 1]) - Number(in1[i]))) {
                  const end = Number(in1[i + 1]);
                  for (let segment = Number(in1[i]); segment < end; segment += 128) {
                    const segmentEnd = Math.min((segment + 128), end);
                    let sum1 = 0;
                    for (let entry1 = segment; entry1 < segmentEnd; entry1++) {
                      sum1 = in2[entry1] * in4[in3[entry1]] + sum1;
                    }
                    sum = fround(sum + sum1);
                  }
                } else {
                  const entryEnd = Number(in1[i + 1]);
                  for (let entry = Number(in1[i]); entry < entryEnd; entry++) {
                    sum = in2[entry] * in4[in3[entry]] + sum;
                  }
                }
                out[i] = sum;
              }
            }
          }
          return [k_product, k_product1];
        } },
      },
    ],
  },
]);
export { exported4 as product };
