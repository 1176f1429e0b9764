import { bundled, bundledTensor, preferTargets } from "tensorc/runtime";

await preferTargets(["webgpu","cuda"]);
const tensor0 = bundledTensor({ dtype: "float32", shape: [1], split: null, bytes: "AAAAAA==" });

const exported0 = bundled(2, { name: "advance", parameters: [{ name: "state", type: { kind: "record", fields: { u: { kind: "tensor", dtype: "float32", shape: ["n"], split: 0 }, v: { kind: "tensor", dtype: "float32", shape: ["n"], split: 0 }, steps: { kind: "int" } } }, position: { file: "assigning.tensor.ts", line: 8, column: 25, length: 5, lineText: "export function advance(state: { u: Line; v: Line; steps: Int }) {" } }], position: { file: "assigning.tensor.ts", line: 8, column: 17, length: 7, lineText: "export function advance(state: { u: Line; v: Line; steps: Int }) {" } }, [
  {
    outline: "{\"u\"tensor,\"v\"tensor,\"steps\"number,}",
    form: { kind: "changing", result: { kind: "constant", value: undefined }, changes: [{ container: 0, assigned: [["u", { kind: "known", among: "leaves", place: 1 }], ["v", { kind: "known", among: "leaves", place: 0 }], ["steps", { kind: "scalar" }]], deleted: [] }] },
    assigned: [1,3],
    captures: [tensor0],
    forecast: (host, leaves) => {
      const n = leaves[0].shape[0];
      const state_steps = leaves[2];
      return { leaves: [[n], [n], state_steps, [1]], results: [state_steps + 1, [n], [1]] };
    },
    programs: [
      {
        target: "cpu",
        variants: ["avx512"],
        ranks: "one",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t1 = Math.max((n - 1), 0);
          const t2 = Math.min(Math.max((Math.trunc((2 * t1) / 131072) + 0), 1), host.threads);
          const t3 = (Math.trunc((t1 + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const size = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const size1 = Math.max((n - 1), 0) + size - 1;
          const t5 = size === 0;
          const size2 = t5 ? 0 : (Math.trunc(size1 / (t5 ? 1 : size)) + 0);
          const state_v1 = host.reuse(state_v, 4 * n);
          host.launch(0, [state_u, state_v1], [size2, size, Math.max((n - 1), 0)], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t6 = host.reuse(t, 4);
          host.launch(1, [t6], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [n] }, { storage: t6, shape: [1] }];
        },
        kernels: {"source":"","names":["k_advance_state_v","k_advance"]},
        deflated: "3VhNb9tGEL3rVxAqDMSoTGgp2rGd2MitlxbtobcgMGiLsolQpEBSsp0g/73vzeySS4qqnaA9tD6Y5M73zNvZWb0LkrrO7ousuA+btKjLKmzqy4vLoG6SJg13H6fmcvopuLLf24/TyxMz/fRuskxXWZEGuzJbBh8+3yTLXVLcpTfCdrN7s2mq4Cip7uvj4Kd58HWSFk31fDkJgqNwDm33aZPm6RqrZFyW29s8nQWt0CzIzuJgLuwG7HmZLPtcoRIjEFebpqwzSxaBpqS8MCzA0FTb4k40UoDERSTEGMTsbr0J6vuGi+SfBUZop6C9ysuFsJ+BfcTLUyG+BXHo5Znv5TkYOkfE0bfOkQvQkmIZZAYf8Qz/zrF+W+nCxSzIk9s0D46yVdg8pIX/neZ1OrHrzP1dkue2Yr/8/tsfN5ukwkqaS7X2ixhW5SOC9ON1OeLL/Fj96Owty0Ls0e7A3rhyDyaHdPFJXVXaiKrJt4nDXlY0aVUkrzYRFGVW5JQcg6Q4y7g+lOvNDUp/0zxUabK8KbbrN3SPyMI+SJ8cVuZ+CYnEfRWQtWpqq4OA9HQoHq0O4vE7MEeIjmBOdRGQQ8yd+sYIylcZUxgSoiPG3gqRGB0aO/eNGWYY9WpKilErhcCAT2Vgbl/ljm5dw3yP+GPUW8M0Dz2CjO+S7P6+SxDzffrOHmAONAGjXcCMtQHI+D4xy6+yaPmZ+DGLbBEAF7O+Z1Hy7ixGr867BhEdyHukeY/G8g4Z3yLzvt5io0ApcMqOZoWZ7+0y21lSJN1Ocxsxt8kSbVBIxnXHiEkdaIvOlMRk+urQUlXdi30pbJL6s20dwK4L0sAhax+6rFZQ7Rv7or6dtm/n3PU/2rs8N4oyybOkhqoEHTF/Do6Ucau+ObJd3Vn7Im/f2ydyJy+rrKqbP8Fhv9Niya/jIMkfk+d6vFVSIyuR5+VdQjkuZvsrhFVvqW7KCmEPDEteqRMcXfvnwq9luZm4l65LC/SgpS+KgoCmJ2juTlAUxsWk2uXARPQDK+FtuXzeX5UDqP0ij3rRboARL4h+grGoH60TEZyohUbYE8AdDXixNAJfDw8QPuT5bh3W66wI8flGeR3yaqPHCLeDb+kEcSm4j6Sz9y3JttANzE1RV+naUjhm6HZhK6m73dIRpHf7toyou1Bim3iCWiTPZ25yY6oGRemIzNVT6aqCPK0SjitCk1y5mcdIaEZjk578Rc5PocV+a5EG7Ht6oq76DbifGJYAASqZqemTuc3xn3nw8EspqXuG9Q61GYEykf+KlK47Q8wTASqY0kFmDEY5/PeHO/YWX3kfqbqkc1JLtRhlVcYtsyb9fr8CY2OZ2qaiPvldXdS9R4qfVOLaikDlDFsddwh7KEmDHzfO4r1k3PUu6FEhFvWwUNts6aoWyXeSDK5cUDXwlIAA24in+1jg8bGHhAh4bsVGodAOsL6YacXo9UDOqKCxpRwDkZZlMYKiSFBEvDsQLQYgMiMoMh6MlK7GF8SRXp80qTByHbynKWjlA3uTD0CAD2SaD/jJhy0Mks4H0scHIucDbvLBs1WeVg/7gDytJnfimtNrbnTrxCK6VvdGerHLzbAV2wap0+OCEO2XF85SSskv9+OFc+zMjvVEqX/RhA52JmeQSMuKOq0cjr1Ygm2BqQD65EawYL7wpk1pIf36Ybta5ekuvQOGfEEqnvkLVpO38iWtcOvJmgzAx7sqJaZa4HjMIGmadH6MCbDx/MZExuFdOegjsQYTs16SV7Vpt6gmeI1DNF2GNBfuzNlqEYWbuR3BYsIDOYET1lsjzgJFPU2DYLU0cdu99qMgDl6Kom1IsaIj/vsuBqUqQBMSrI54fpDSC7woe0FAA3aB1cU9NBa4DY2og9RYaPuHXQxk7XWwGADq5A60oraJdXTOPGGBg1hmJHnTnhETsQOf2gEpJvIGXqEj0HTPKRTWF+ybpUvdZOZc84fs8V+1THQpBak/zj8FP18F5tCvWIo6Xn3+y79edTTIYgMphYhpRyvUp39YACGu/qt/6uekEIv97Dhf+fJjvyJRp1elQyrGsPHCBWyg+f/zm1EHjBE8qi5iY4jHvd+MBj+ZyO8X+BQ6tz4PXYs4RC/L3PTeRRwbHjEJRe4W7AdKaVEq14q+JrufmDNPl14OqOwQTLxLNALQXMAl92Ii5vg7AeLpbG/e5RYngOj07rfynf7oxdpriZ5OiYTs4OhQz4VeY+xQeqgZM8ftFCBW/vU7s39QSsKQvHYcJ8xXBINwUWwWzJ8Wq9Xc/wOr5sVxoZGM6eunZvyocm6NJIcbZXBQKTi9onBo9KX6JpmDLhnjreguT6yy/SlT0HPcMvVmhN40wRC8YQIeQXSB5LUjg3tV6U6nQtvXJdF5ynw5CXao+niSNE2V3W6btCamr4Kv2BPb4jHDITNFOCd5ep/kJzq8njxmy+ZhejU9NdE0+PYX",
      },
      {
        target: "cpu",
        variants: ["avx2"],
        ranks: "one",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t1 = Math.max((n - 1), 0);
          const t2 = Math.min(Math.max((Math.trunc((2 * t1) / 131072) + 0), 1), host.threads);
          const t3 = (Math.trunc((t1 + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const size = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const size1 = Math.max((n - 1), 0) + size - 1;
          const t5 = size === 0;
          const size2 = t5 ? 0 : (Math.trunc(size1 / (t5 ? 1 : size)) + 0);
          const state_v1 = host.reuse(state_v, 4 * n);
          host.launch(0, [state_u, state_v1], [size2, size, Math.max((n - 1), 0)], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t6 = host.reuse(t, 4);
          host.launch(1, [t6], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [n] }, { storage: t6, shape: [1] }];
        },
        kernels: {"source":"","names":["k_advance_state_v","k_advance"]},
        deflated: "3VhNb9tGEL3rVxAqDMSoTIiU5K/ERm69tGgPvQWBQUuUTYQiXZKS7QT5731vZpdcUqvY8a31wSJ3dj525s3bXb4PkrrO7oqsuAubtKjLKmzqy4vLoG6SJg13n8bR5fhzcGXet5/GlyfR+PP70SpdZ0Ua7MpsFXz8cpOsdkmxTG9k2s3u3UNTBUdJdVcfB79Mg2+jtGiq58tREByFU1i7S5s0TzcY5cRVub3N00nQKk2C7HQeTGV6hOl5maz6s0IVxhCuH5qyzoxYFJqS+jJhhglNtS2WYpEKFM5iEc4hzJabh6C+azjI+ZMgEtkCsldFOZPpp5juiXIhwjMIh1GeulGeY0IXiAR6ZgO5gCwpVkEW4WU+wb9zjN9WOnAxCfLkNs2Do2wdNvdp4b6neZ2OzDhzv0zy3FTstz//+OvmIakwkuZSrf0ihlX5iEW667U54sP0WOPo/K3KQvzR78Cf37gDk0O2+EtbVdqIqdH3kcVeVjRpVSSvdhEUZVbk1PRBUoLluj6Wm4cblP6mua/SZHVTbDfvGB6RhT5InyxWpm4JicR9E9A1Zmpjg4B0bCgejQ3i8ScwR4h6MKe2CMgh5hauM4LyVc4UhoSox9mZCInRobNz11nEDKNeTUk1WqUSJuBVJzC3rwpHWzdivj3xRBptxDQPI4KOG5J0fz8kqLkx/SQHRAdIIFIWiHw0AB03Jmb5VR7NfCbe55EUAXAx63seJe/WY/zqvOsi4gN5jzXvsS/v0HE9Mu+bLRoFRoFTMppRZr63q2xnRLGwneY2Zm6TFWhQRJFlx5hJHViLT1XEZLrmQKlq7kVeCpuk/mKoA9i1i4wQkPEPW8YqpOaJvKhPi/bpnF3/Vu5ywijKJM+SGqYSMGL+HBzpxK3GZsVmdGf8i755bn+RO3lYZ1Xd/I0Z5j0tVnw7DpL8MXmu/VRJi6xEnpfLhHoczPZHCKveUN2UFZY9cCx5pU3M6OifA7+X5cPIPnQsLdCDlb4qCgKZ7qC53UFRGLsmtS4bJlY/8BLelqvn/VHZgNo3ztEo2gbwREH0E4xF/WiCiBFELTLCngDuZMCLkRH4unlA8DHPd5uw3mRFiNd3Otcir450G2E7uJ5OsC4F95Ewe9+TtIU2MJuirtKNkQDHyhVkkrprlnZcmNv1dE5bFyprs05Eix6k5tjGPA0q0gmZqKfSlgRJWic8q4hMEmUPPJGsK9KFCSF/lc1TZHOXV4R93UBPJFKXfPtJYfqxPBUzLX0xWxz/ySUOdqklNc8w3iE2I0hG8l9R0jEz1BwVIIIJHSQmwjEO/5lxi1Pyimu8j1Id0jNSKzX4ZFH8nlmSPtevMbExk1pC0ZhcRhdzH86DJ1W4NhqwOEGX4/pg9iPhdr9vlu4l35a2YEeVWNLDSi3PMlKtkRMj5bZYsDQIlHDANE+g+0jgxsHSuDCIAa5Wy4uD9uTqqkWtGmMe6EWqGJk6+hCkNZl5IBQLhAh2i6DZAEGRB0KRgyGVq/MZQaT3JkkpfFwHH+gJRvmDtuQP6s8f5Jk/CJM/pipIOX/OrtmlamUWX6t5D4natQ051DCbHvtmBFi/OvBGLRW/TKQzE6RszHglxNwLIkyQVKw/4iQr6rSyIOxWEmwLbOawJgf5GZeLJ+WTmdDs/Xa9ztNdugQCHD2anTjvxk438DWtcFPJmgyQxbNaJBzamndzIdEEKV3PCQ1/Zues6eFuGrT/XBcyZ6Uko+LStJZmdoNtL12F9BbuztezOHyYmjPTnPhANhCChhpJpMCoa2awTq3IvCWc/RWw+i+toCWRuWJi/mPmgVFVMC6Ih9usWSa1zbIJXWBhkiyoYC3SfzAmahMAFULbfHNU2Dba+sWLuY+85ugtEyEg3pGXQxp6O3Zv3JhM5Els3JNtbCxmGxo4qLUQDWOLbHAqoVEpv55T3bpL0F3hfxS9DwqstrsWS0UmAjo+IObDUGylrRCODxPogl3Sp5E5sDkk+QXIrlNz3AldWta0Hjs5z4NhgXOKnB/lSUNaePbm9vC4YKv1g1qgjei6F5TNrFHsu2VI3anVhuZeQPxf/KL4Uupcf5p+Dn69CqJDX/i0wXkt/C9/2etk0DVJ1kN1e/JEfTAX40iwDKCNbP3Xw66xTePrmR99agsx2M+OjZUPb/vCRptOlQ6Z8GHjhcvpwPL/53taBwwPHtUWsTHE4973tMHnJPm2g1eRk5d5rjGIw+plmCTlfKQAN2NNIpGbF/lAJS1K5dbVt2T6iTlzbOndicYOwcT5wIAFaC4Qkn2IYub4JwHi2Gy/SpRbbLdi07n7y3v61o8ODiU6NmUlnI4ZHeo50CPGDqWHyJg5VpJoT9jYDGy4al1YATkeeOkfs9tR6bv2rTtqs2gShXsqkYR1e77CfE0wyCyqTYLp02y9nrp/mKp5sbNAJD57/dR4tyr2Dox4k8NG6W9UmEJwOkXhudzV6rtkDrpk+KlomSfG2P5BXtBz3E5yzx69MwpX0B1REA8UZ0idPYmYJ1Xt7CmsXUOyss6SoyXLHJg9HiVNU2W32yatCear4BuaYVs8ZthdxljHSZ7eJfmJXg1OHrNVcz++GseL03Hw/V8=",
      },
      {
        target: "cpu",
        variants: ["neon"],
        ranks: "one",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t1 = Math.max((n - 1), 0);
          const t2 = Math.min(Math.max((Math.trunc((2 * t1) / 131072) + 0), 1), host.threads);
          const t3 = (Math.trunc((t1 + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const size = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const size1 = Math.max((n - 1), 0) + size - 1;
          const t5 = size === 0;
          const size2 = t5 ? 0 : (Math.trunc(size1 / (t5 ? 1 : size)) + 0);
          const state_v1 = host.reuse(state_v, 4 * n);
          host.launch(0, [state_u, state_v1], [size2, size, Math.max((n - 1), 0)], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t6 = host.reuse(t, 4);
          host.launch(1, [t6], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [n] }, { storage: t6, shape: [1] }];
        },
        kernels: {"source":"","names":["k_advance_state_v","k_advance"]},
        deflated: "3VhNb9tGEL3rVxAqDMSoTIgUlThObOTWS4v20FsQGLRE2UQo0iUp2U6Q/973ZnbJJbWKndxaHyxyZ+djZ9683eW7IG2a/LbMy9uwzcqmqsO2uXh7ETRt2mbh/uM0uph+Ci7N++7j9OIsmn56N1lnm7zMgn2Vr4MPn6/T9T4tV9m1TLvev7pv6+AkrW+b0+CXefB1kpVt/XQxCYKTcA5rt1mbFdkWo5y4rnY3RTYLOqVZkL9OgrlMjzC9qNL1cFaowhjCzX1bNbkRi0JbUV8mLDChrXflSixSgcJFLMIEwny1vQ+a25aDnD8LIpEtIXtRlAuZ/hrTPVEuRfgGwnGUr90ozzGhD0QCfWMDeQtZWq6DPMJLMsO/c4zf1DrwdhYU6U1WBCf5JmzvstJ9z4omm5hx5n6VFoWp2G9//vHX9X1aYyQrpFqHRQzr6gGLdNdrc8SH+anG0ftbV6X4o9+RP79xBybHbPGXtuqsFVOTbxOLvbxss7pMX+wiKKu8LKjpg6QEy3V9qLb31yj9dXtXZ+n6utxtXzE8Igt9kD1arMzdEhKJhyaga8w0xgYB6dhQPBobxOMPYI4Q9WBObRGQY8wtXWcE5YucKQwJUY+zNyIkRsfOzl1nETOMerUV1WiVSpiAV53A3L4oHG3diPn2xBNptBHTPI4IOm5I0v3DkKDmxvSDHBAdIYFIWSDy0QB03JiY5Rd5NPOZeJ9HUgTAxawfeJS8W4/xi/Oui4iP5D3WvMe+vEPH9ci8b3doFBgFTsloRpn53q3zvRHFwnaa25i5TdegQRFFlh1jJnVkLX6tIibTNQdKVXPP8lLYps1nQx3Arl1khICMf9gyViE1T+RFfVp2T+fs+p/lLieMskqLPG1gKgUjFk/BiU7caWxWbEb3xr/om+fuF7mTh01eN+3fmGHes3LNt9MgLR7Sp8ZPlbTIShRFtUqpx8H8cISwGgw1bVVj2SPHklfaxIye/jnwe1XdT+xDz9ICPVgZqqIgkOkOWtgdFIWxa1LrsmFi9SMv4U21fjoclQ2oe+McjaJrAE8URD/BWDYPJogYQTQiI+wJ4F4GvBgZga+bBwQfimK/DZttXoZ4faVzLfKaSLcRtoPr6QzrUnCfCLMPPUlbaAOzKZo62xoJcCwFEwpv+mbpxoW5XU+IBLNV1mWdiBa985k9tjFPo4r0QibqsbIlQZI2Kc8qIpNE2QNPJOuKdGFCyF9k8xRZ4vKKsK8b6JlE6pLvMClMP5anYqZlKGaL4z+5xMEutaTmOcZ7xOYEyUT+K0p6ZoaaowJEMKGjxEQ4xuG/e7Ajr7jGhyjVIT0jdVKDTxbF75klGXL9BhNbM6kjFI3JZXQx9z4JHlXhymjA4gxdjuuDAYtwu983S/ecb0tbsKNKLOlxpY5nGanWyImRclssWBoFSjhgmifQQyRw46CaC4MYWO60vDjoTq6uWtSpMeaRXqSKkamjD0Fak4UHQrFAiGC3CFqMEBR5IBQ5GFK5Ol8QRHpvkpTCx1Xwnp5glD9oS/6g/vxZXLETdeYivlITHqK08Y950rCXHu0WBNGwAqgztVT8PFku4I9PiTlyE0buJRAmSBzWH7GQl01WW6D1Kwl2JTZsWJPD+gIo4pNyxkKo9G632RTZPluhyo4ezc6cd2OnH/iS1biN5G0OWOJZLbLkXV37uZBogvRYl7D8/swmrNvxjhm1eKILSVgpyai4NO2jmd1ia8vWIb2F+2SziMP7uTkXJcQAsoEQNNRIIgUOXTOjdWpFko5UDlfA6j+3go4oEsVE8n12gVFVMC6Ih5u8XaWNzbIJXWChDJEIKliL7B+MidoMQIXQNliCCttm2jx7+fYRVIL+MREC4j1BOcSgN2D3Vo3JRJ7Exn3XxsZidqGBZzoL0Ti2yAanEhqV8utZ1K27BN0X/nvR+6DAartrsXRjIqDjI2I+jMVW2gnh+DhJLtklQxpJgM0xkS9BaL2a404o0TKj9djLeeYLS5xF5IwoTxrS0rP/dgfEJVttGNQSbUTXg6BsZo3i0C1D6k+mNjT3kuH/qhfFF1Ln5uP8U/DrZRAd+4qnDc6r33/5610vg65Jsh6cu9Ml6oO5GEeCZQBtZOu/GXeNbRpfz3zvc1qIwWF2bKx8+LmvaLTpVOmYCR82nrmAjiz/f76Z9cDw4FFtERtjPB58Mxt9MpLvN3gVOXmZ5xqDOKxehklSzocIcDPWJBK5XZEPVNKhVG5WQ0umn5gzx5bej2jsGEycjwhYgOYCIdmHKGaOfxAgjs3uy0O1w3YrNp37vbxnP/thwaFEx6ashNMxo0c9BwbE2KP0GBkzx0oS3Skam4ENV60LKyDHIy/Do3Q3Kn3XvfXHaRZNonBPJZKwfs9XmG8IBplFtVkwf1xsNnP3D1M1L3aWveSM7A1T492q2Dsw4k0OG2W4UWEKwekUhedyV2vokjnok+GnolWRGmOHB3lBz2k3yT17DM4oXEF/REE8UFwgdfYkYp5UtbensHYNycp6S46WLHNk9nSStm2d3+zarCGYL4OvaIZd+ZBjd5liHWdFdpsWZ3o1OHvI1+3d9HIaxefT4Nu/",
      },
      {
        target: "cpu",
        variants: ["sse"],
        ranks: "one",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t1 = Math.max((n - 1), 0);
          const t2 = Math.min(Math.max((Math.trunc((2 * t1) / 131072) + 0), 1), host.threads);
          const t3 = (Math.trunc((t1 + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const size = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const size1 = Math.max((n - 1), 0) + size - 1;
          const t5 = size === 0;
          const size2 = t5 ? 0 : (Math.trunc(size1 / (t5 ? 1 : size)) + 0);
          const state_v1 = host.reuse(state_v, 4 * n);
          host.launch(0, [state_u, state_v1], [size2, size, Math.max((n - 1), 0)], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t6 = host.reuse(t, 4);
          host.launch(1, [t6], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [n] }, { storage: t6, shape: [1] }];
        },
        kernels: {"source":"","names":["k_advance_state_v","k_advance"]},
        deflated: "3VhNb9tGEL3rVxAqDMSoTIgUlThObOTWS4v20FsQGLRE2UQo0iUp2U6Q/973ZnbJJbWKndxaHyxyZ+djZ9683eW7IG2a/LbMy9uwzcqmqsO2uXh7ETRt2mbh/uM0uph+Ci7N++7j9OIsmn56N1lnm7zMgn2Vr4MPn6/T9T4tV9m1TLvev7pv6+AkrW+b0+CXefB1kpVt/XQxCYKTcA5rt1mbFdkWo5y4rnY3RTYLOqVZkL9OgrlMjzC9qNL1cFaowhjCzX1bNbkRi0JbUV8mLDChrXflSixSgcJFLMIEwny1vQ+a25aDnD8LIpEtIXtRlAuZ/hrTPVEuRfgGwnGUr90ozzGhD0QCfWMDeQtZWq6DPMJLMsO/c4zf1DrwdhYU6U1WBCf5JmzvstJ9z4omm5hx5n6VFoWp2G9//vHX9X1aYyQrpFqHRQzr6gGLdNdrc8SH+anG0ftbV6X4o9+RP79xBybHbPGXtuqsFVOTbxOLvbxss7pMX+wiKKu8LKjpg6QEy3V9qLb31yj9dXtXZ+n6utxtXzE8Igt9kD1arMzdEhKJhyaga8w0xgYB6dhQPBobxOMPYI4Q9WBObRGQY8wtXWcE5YucKQwJUY+zNyIkRsfOzl1nETOMerUV1WiVSpiAV53A3L4oHG3diPn2xBNptBHTPI4IOm5I0v3DkKDmxvSDHBAdIYFIWSDy0QB03JiY5Rd5NPOZeJ9HUgTAxawfeJS8W4/xi/Oui4iP5D3WvMe+vEPH9ci8b3doFBgFTsloRpn53q3zvRHFwnaa25i5TdegQRFFlh1jJnVkLX6tIibTNQdKVXPP8lLYps1nQx3Arl1khICMf9gyViE1T+RFfVp2T+fs+p/lLieMskqLPG1gKgUjFk/BiU7caWxWbEb3xr/om+fuF7mTh01eN+3fmGHes3LNt9MgLR7Sp8ZPlbTIShRFtUqpx8H8cISwGgw1bVVj2SPHklfaxIye/jnwe1XdT+xDz9ICPVgZqqIgkOkOWtgdFIWxa1LrsmFi9SMv4U21fjoclQ2oe+McjaJrAE8URD/BWDYPJogYQTQiI+wJ4F4GvBgZga+bBwQfimK/DZttXoZ4faVzLfKaSLcRtoPr6QzrUnCfCLMPPUlbaAOzKZo62xoJcCwFEwpv+mbpxoW5XU+IBLNV1mWdiBa985k9tjFPo4r0QibqsbIlQZI2Kc8qIpNE2QNPJOuKdGFCyF9k8xRZ4vKKsK8b6JlE6pLvMClMP5anYqZlKGaL4z+5xMEutaTmOcZ7xOYEyUT+K0p6ZoaaowJEMKGjxEQ4xuG/e7Ajr7jGhyjVIT0jdVKDTxbF75klGXL9BhNbM6kjFI3JZXQx9z4JHlXhymjA4gxdjuuDAYtwu983S/ecb0tbsKNKLOlxpY5nGanWyImRclssWBoFSjhgmifQQyRw46CaC4MYWO60vDjoTq6uWtSpMeaRXqSKkamjD0Fak4UHQrFAiGC3CFqMEBR5IBQ5GFK5Ol8QRHpvkpTCx1Xwnp5glD9oS/6g/vxZXLETdeYivlITHqK08Y950rCXHu0WBNGwAqgztVT8PFku4I9PiTlyE0buJRAmSBzWH7GQl01WW6D1Kwl2JTZsWJPD+gIo4pNyxkKo9G632RTZPluhyo4ezc6cd2OnH/iS1biN5G0OWOJZLbLkXV37uZBogvRYl7D8/swmrNvxjhm1eKILSVgpyai4NO2jmd1ia8vWIb2F+2SziMP7uTkXJcQAsoEQNNRIIgUOXTOjdWpFko5UDlfA6j+3go4oEsVE8n12gVFVMC6Ih5u8XaWNzbIJXWChDJEIKliL7B+MidoMQIXQNliCCttm2jx7+fYRVIL+MREC4j1BOcSgN2D3Vo3JRJ7Exn3XxsZidqGBZzoL0Ti2yAanEhqV8utZ1K27BN0X/nvR+6DAartrsXRjIqDjI2I+jMVW2gnh+DhJLtklQxpJgM0xkS9BaL2a404o0TKj9djLeeYLS5xF5IwoTxrS0rP/dgfEJVttGNQSbUTXg6BsZo3i0C1D6k+mNjT3kuH/qhfFF1Ln5uP8U/DrZRAd+4qnDc6r33/5610vg65Jsh6cu9Ml6oO5GEeCZQBtZOu/GXeNbRpfz3zvc1qIwWF2bKx8+LmvaLTpVOmYCR82nrmAjiz/f76Z9cDw4FFtERtjPB58Mxt9MpLvN3gVOXmZ5xqDOKxehklSzocIcDPWJBK5XZEPVNKhVG5WQ0umn5gzx5bej2jsGEycjwhYgOYCIdmHKGaOfxAgjs3uy0O1w3YrNp37vbxnP/thwaFEx6ashNMxo0c9BwbE2KP0GBkzx0oS3Skam4ENV60LKyDHIy/Do3Q3Kn3XvfXHaRZNonBPJZKwfs9XmG8IBplFtVkwf1xsNnP3D1M1L3aWveSM7A1T492q2Dsw4k0OG2W4UWEKwekUhedyV2vokjnok+GnolWRGmOHB3lBz2k3yT17DM4oXEF/REE8UFwgdfYkYp5UtbensHYNycp6S46WLHNk9nSStm2d3+zarCGYL4OvaIZd+ZBjd5liHWdFdpsWZ3o1OHvI1+3d9HIaxefT4Nu/",
      },
      {
        target: "js",
        variants: ["js"],
        ranks: "one",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t1 = Math.max((n - 1), 0);
          const t2 = Math.min(Math.max((Math.trunc((2 * t1) / 131072) + 0), 1), host.threads);
          const t3 = (Math.trunc((t1 + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const size = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const size1 = Math.max((n - 1), 0) + size - 1;
          const t5 = size === 0;
          const size2 = t5 ? 0 : (Math.trunc(size1 / (t5 ? 1 : size)) + 0);
          const state_v1 = host.reuse(state_v, 4 * n);
          host.launch(0, [state_u, state_v1], [size2, size, Math.max((n - 1), 0)], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t6 = host.reuse(t, 4);
          host.launch(1, [t6], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [n] }, { storage: t6, shape: [1] }];
        },
        kernels: { source: "", names: ["k_advance_state_v","k_advance"], define() {
          const fround = Math.fround;
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          function k_advance_state_v(arrays, scalars) {
            const state_u = new Float32Array(arrays[0].buffer);
            const state_v = new Float32Array(arrays[1].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), s1);
              for (let i = chunkStart; i < chunkEnd; i++) {
                state_v[i + 1] = state_u[i];
              }
            }
          }
          
          // assigning.tensor.ts:12: calls[0] += 1;
          function k_advance(arrays, scalars) {
            const out = new Float32Array(arrays[0].buffer);
            for (let task = 0; task < 1; task++) {
              out[0] = fround(out[0] + 1);
            }
          }
          return [k_advance_state_v, k_advance];
        } },
      },
      {
        target: "webgpu",
        variants: ["webgpu"],
        ranks: "one",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t1 = Math.max((n - 1), 0);
          const t2 = Math.min(Math.max((Math.trunc(t1 / (4 * host.threads)) + 0), 1), 16);
          const state_v1 = host.reuse(state_v, 4 * n);
          host.launch(0, [state_u, state_v1], [Math.trunc((t1 + 256 * t2 - 1) / (256 * t2)) + 0, t2, t1], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t3 = host.reuse(t, 4);
          host.launch(1, [t3], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [n] }, { storage: t3, shape: [1] }];
        },
        kernels: {"source":"// assigning.tensor.ts:9: state.v[\"1:\"] = state.u[\":-1\"];\nstruct Scalars { tasks: i32, s: i32, s1: i32 }\n@group(0) @binding(0) var\u003cuniform> scalars: Scalars;\n@group(0) @binding(1) var\u003cstorage, read> state_u: array\u003cf32>;\n@group(0) @binding(2) var\u003cstorage, read_write> state_v: array\u003cf32>;\n\n@compute @workgroup_size(256)\nfn k_advance_state_v(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let tasks = scalars.tasks;\n  let s = scalars.s;\n  let s1 = scalars.s1;\n  let task = i32(groupId.y * groupCount.x + groupId.x);\n  let thread = i32(threadIndex);\n  if (task >= tasks) { return; }\n  let start = 256 * s * task;\n  let itemEnd = min((start + 256 * s), s1);\n  for (var item = thread + start; item \u003c itemEnd; item += 256) {\n    state_v[item + 1] = state_u[item];\n  }\n}\n\n// assigning.tensor.ts:12: calls[0] += 1;\n@group(0) @binding(1) var\u003cstorage, read_write> out: array\u003cf32>;\n\n@compute @workgroup_size(256)\nfn k_advance(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let task = i32(groupId.y * groupCount.x + groupId.x);\n  let thread = i32(threadIndex);\n  if (task >= 1i) { return; }\n  let start = 256 * task;\n  for (var item = thread + start; item \u003c 1i; item += 256) {\n    out[0i] = out[0i] + 1f;\n  }\n}","names":["k_advance_state_v","k_advance"],"layouts":[{"writes":[false,true],"scalars":["index","index","index"],"stages":[{"entry":"k_advance_state_v","threads":256,"groups":{"scalar":0}}]},{"writes":[true],"scalars":[],"stages":[{"entry":"k_advance","threads":256,"groups":1}]}]},
      },
      {
        target: "cuda",
        variants: ["cuda"],
        ranks: "one",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t1 = Math.max((n - 1), 0);
          const t2 = Math.min(Math.max((Math.trunc(t1 / (4 * host.threads)) + 0), 1), 16);
          const state_v1 = host.reuse(state_v, 4 * n);
          host.launch(0, [state_u, state_v1], [Math.trunc((t1 + 256 * t2 - 1) / (256 * t2)) + 0, t2, t1], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t3 = host.reuse(t, 4);
          host.launch(1, [t3], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [n] }, { storage: t3, shape: [1] }];
        },
        kernels: {"source":"using int8 = signed char; using int16 = short; using int32 = int; using int64 = long long;\nusing uint8 = unsigned char; using uint16 = unsigned short; using uint32 = unsigned; using uint64 = unsigned long long;\n\n// assigning.tensor.ts:9: state.v[\"1:\"] = state.u[\":-1\"];\nextern \"C\" __global__ void __launch_bounds__(256) k_advance_state_v(\n    const float *__restrict__ state_u,\n    float *__restrict__ state_v,\n    int64 tasks,\n    int64 s,\n    int64 s1\n) {\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 start = 256 * s * task;\n  const int64 itemEnd = min((start + 256 * s), s1);\n  for (int64 item = thread + start; item \u003c itemEnd; item += 256) {\n    state_v[item + 1] = state_u[item];\n  }\n}\n\n// assigning.tensor.ts:12: calls[0] += 1;\nextern \"C\" __global__ void __launch_bounds__(256) k_advance(\n    float *__restrict__ out\n) {\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 start = 256 * task;\n  for (int64 item = thread + start; item \u003c 1LL; item += 256) {\n    out[0LL] = out[0LL] + 1.0f;\n  }\n}","names":["k_advance_state_v","k_advance"],"layouts":[{"writes":[false,true],"scalars":["index","index","index"],"stages":[{"entry":"k_advance_state_v","threads":256,"groups":{"scalar":0}}]},{"writes":[true],"scalars":[],"stages":[{"entry":"k_advance","threads":256,"groups":1}]}]},
      },
      {
        target: "cpu",
        variants: ["avx512"],
        ranks: "many",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const [state_u1] = yield host.collective("exchange", [{ storage: state_u, dtype: "float32", shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }], (rank) => {
            const t1 = n % host.ranks + 0;
            const t2 = Math.min(rank, t1);
            const t3 = Math.trunc(n / host.ranks) + 0;
            const t4 = Math.max((n - 1), 0);
            const t5 = Math.min(Math.max((t2 + t3 * rank - 1), 0), t4);
            const t6 = Math.max((Math.min(Math.max((((rank < t1) ? 1 : 0) + t2 + t3 + t3 * rank - 1), 0), t4) - t5), 0) + t5;
            const size = t6;
            const size1 = Math.min(size, n);
            const size2 = size1 - Math.min(Math.max((Math.min(rank, (n % host.ranks + 0)) + rank * (Math.trunc(n / host.ranks) + 0) - 1), 0), Math.max((n - 1), 0));
            const size3 = Math.max(size2, 0);
            const t7 = n % host.ranks + 0;
            const t8 = Math.min(rank, t7);
            const t9 = Math.trunc(n / host.ranks) + 0;
            const t10 = Math.max((n - 1), 0);
            const t11 = 0 < Math.max((Math.min(Math.max((((rank < t7) ? 1 : 0) + t8 + t9 + t9 * rank - 1), 0), t10) - Math.min(Math.max((t8 + t9 * rank - 1), 0), t10)), 0);
            const size4 = t11 ? size3 : 0;
            const t12 = n % host.ranks + 0;
            const t13 = Math.min(rank, t12);
            const t14 = Math.trunc(n / host.ranks) + 0;
            return [t13 + t14 * rank, ((rank < t12) ? 1 : 0) + t14, Math.min(Math.max((t13 + t14 * rank - 1), 0), Math.max((n - 1), 0)), size4];
          }, "assigning.tensor.ts:9");
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t15 = n % host.ranks + 0;
          const t16 = Math.min(host.rank, t15);
          const t17 = Math.trunc(n / host.ranks) + 0;
          const t18 = Math.max((n - 1), 0);
          const t19 = 2 * Math.max((Math.min(Math.max((((host.rank < t15) ? 1 : 0) + t16 + t17 + t17 * host.rank - 1), 0), t18) - Math.min(Math.max((t16 + t17 * host.rank - 1), 0), t18)), 0);
          const size5 = Math.trunc(t19 / 131072) + 0;
          const size6 = Math.max(size5, 1);
          const size7 = Math.min(size6, host.threads);
          const t20 = n % host.ranks + 0;
          const t21 = Math.min(host.rank, t20);
          const t22 = Math.trunc(n / host.ranks) + 0;
          const t23 = Math.max((n - 1), 0);
          const t24 = size7 + Math.max((Math.min(Math.max((((host.rank < t20) ? 1 : 0) + t21 + t22 + t22 * host.rank - 1), 0), t23) - Math.min(Math.max((t21 + t22 * host.rank - 1), 0), t23)), 0) - 1;
          const size8 = t24;
          const t25 = size7 === 0;
          const size9 = t25 ? 0 : (Math.trunc(size8 / (t25 ? 1 : size7)) + 0);
          const size10 = size9 + 63;
          const size11 = Math.trunc(size10 / 64) + 0;
          const size12 = 64 * size11;
          const size13 = Math.max(size12, 64);
          const t26 = n % host.ranks + 0;
          const t27 = Math.min(host.rank, t26);
          const t28 = Math.trunc(n / host.ranks) + 0;
          const t29 = Math.max((n - 1), 0);
          const t30 = size13 + Math.max((Math.min(Math.max((((host.rank < t26) ? 1 : 0) + t27 + t28 + t28 * host.rank - 1), 0), t29) - Math.min(Math.max((t27 + t28 * host.rank - 1), 0), t29)), 0) - 1;
          const size14 = t30;
          const t31 = size13 === 0;
          const size15 = t31 ? 0 : (Math.trunc(size14 / (t31 ? 1 : size13)) + 0);
          const t32 = Math.trunc(n / host.ranks) + 0;
          const t33 = n % host.ranks + 0;
          const t34 = (host.rank < t33) ? 1 : 0;
          const t35 = Math.min(host.rank, t33);
          const t36 = Math.max((n - 1), 0);
          const t37 = Math.min(Math.max((t32 * host.rank + t35 - 1), 0), t36);
          const state_v1 = host.reuse(state_v, 4 * t32 + 4 * t34);
          host.launch(0, [state_u1, state_v1], [size15, size13, Math.max((Math.min(Math.max((t32 + t32 * host.rank + t34 + t35 - 1), 0), t36) - t37), 0), t37, t32 * host.rank + t35], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          host.release(state_u1);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t38 = host.reuse(t, 4);
          host.launch(1, [t38], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }, n, { storage: t38, shape: [1] }];
        },
        kernels: {"source":"","names":["k_advance_state_v","k_advance"]},
        deflated: "3VhNb9tGEL3rVxAuDMSoTGhFyrHd2MitlxbtobcgMGiLsolQpEFSsp0g/73vzeySS4pylKA9tDqI5M7nvn07s+QvQVLX2X2RFfdhkxZ1WYVNfXlxGdRN0qTh9sORuTz6GFzZ582Ho8tTc/Txl8kyXWVFGmzLbBm8/3STLLdJcZfeiNrN9s1jUwXHSXVfnwQ/zYIvk7RoqpfLSRAchzN4u0+bNE/XGKXistzc5uk0aI2mQXYWBzNRN1DPy2TZ1wpVOIdw9diUdWbFYtCUtBeFCApNtSnuxCMNKIzmIowhzO7Wj0F933CQ+tPAiGwB2UFZRqJ+BvWRLBcifAvhMMszP8tzKHSJSKJvXSIXkCXFMsgMHuIp/s4xflvpwMU0yJPbNA+Os1XYPKSF/5zmdTqx48T+Lslzu2K//vH7nzePSYWRNJfV2l3EsCqfMEl/vg4j3sxONI8u3rIsJB7jDuKNO/doss8Xr/RVpY24mnydOO5lRZNWRXJwiKAosyKn5RglJVnO6325frzB0t80D1WaLG+KzfoN0yOzsA/SZ8eVmb+EZOKuC9haN7X1QUJ6PpSP1gf5+B2cI0VHOKe+SMgh5xZ+MJLyoGBKQ1J0JNhbEZKjw2DnfjBDhLFeTUkzeqURFPCoCsT2oHR06xriPZKP0WwNYR5mBBs/Jdn9/ZRg5uf0nTXA7CkCRquAGSsDsPFzIsoHRbT6BH4sIksEyEXUdyIK7i7i/GDcdRLzPbjPFff5GO6w8SMezPIz1d9D87l1N0Z02PgRD6a6snm+h+tzKx5jO2y8iBGBX29QDOAUe5FVWwGKiPdmmW2tKJpRpvxBQUCpX6LUi8i4DhAR1IE328Eigum7Q23GP2TfrL1hk9SfbHnE/nSTNGgxNj5akN7NIbV3rP16hzTsHXqQ3kVI2d7FrHY/WrO91IoyybOkhqsEnSB/CY5VcaP5OrEd3dr4Ym/v26tLrp67GzeZVVbVzV+wsc9pseTTSZDkT8lLPd40GIPrleflXUI7Dma7I1zw3lDdlBWAGAQW9OkTGl0j5MBvZfk4cTddvxKCwkvfFMsGmZ4lcneWIMfsnNS7HB2AxyBKeFsuX3ZHpRW3T9TRLNpSMJKFo2xRP9kkgPpxLTJyljTvZGStyrjZtY1C8D7Pt+uwXmdFiMc3quv4WRttqNz/fqRTzAseRcaN348km0dLGXd5XaVrK+GBSysO93fd7alOIF3Mj2XE3YUKW+BJc7E8n7ozLKEaLEonJFbPpVsV4LRKeHATmWDlTn9GpmZ0btKdPstJQmSxX4CkFfmZnmqqfivqA8MlwARVTGj6YhYD/BMHj7+0knXPMN6xNiNRJvKvTOn6FMw8E7CCkA6QMSgo+PePuaxAvvM+U3VIT4yt1HKUqzIemWvS7worKDZWqS0zmpPf38TdO0D8rBbX1gQup9jqeJuy7VlaXX8VMLNa10/6Wg9kFqZ+X/tWeq7ewZkacV0lPQxbTTtbLul+d34597rcawbgLw2IizLCR4QKjhvSIHxYpDtCbTdL6Y49TKRB7tIOOLZmo7xr3xt8M4Oc1YxZD+yMGhrljfTiYY7KAWnHA8pGsnRcBMdYduKe+xHKGo+zKrfByRt9a1VQEeQ6eMdQQIMXzJ8XROUFoXhBnrws9GIXFPuWF7tatlWz3cvV+mHRkav15A4BZnHNqmKTiObXmh6Zuweb3bpDYCKlZ7RbdpAsrVRMjr5e/CM7HXNm36bIUv/9Hj5YBt0LvlSXok4rx2NvLsGmwKEE/uRFLCI0uNMKGJOI9cNmtcrTbXoHDvmGdDz1B6wnb+RzWuFlM2syEB/36rTXBTxlRAeOjKp6bZHBnPr4xmTG/l05KFqxVpqY6yW4aky7RRXgNTp2ugwZLtyas1U0Dx9n9lQYIzoSJLFstkYmD7b0PA0mq0sTj1LBFr94hwla/GJlQvx6tRoUv1grVjzWZBS2BXmw3x/itb60mS+4/q8YLNwGgrYgq8dZH1EpPB6kPcQQCMy3vrgJx1BWHBf7K9GCROmhCO2RcrnAtu7s9tS9tmJ2cp7mwgJHDDn9yZ0WqAVpOMipPfotdhob9JEVhL2kHADWsB+WKXVnTpea/0Ix/uXSzC9lQeoPs4/Bz1eB2felUinOV7//8hfKTgZb8Egl3HntoRHQQxfjAFgG0Bjc+q/+qU+GIQb76LhcefNjXwrp01ulfS7GuPGNl82B5//Pd8GOGCN8VF/kxpCPva8lrMyDz2LyjQqPImdpZlm3jMPsZZjF1/sQgYKKOYlE3ppYD1TSslRemPqe7H4iZp4vfe2hs3008T4YYAKKBVJyN0ZK6XcSxPPZfmUoN+gA4tN7c5fn9Ec/GXgl0fMpM6E6NDrWc6BXGDuW7ivGxLg9ckiUf/1rgN8oBTCA1539obUiGUSLZtNg9hytVjP/B1XFxWm5Bjbw14dmtFW92qkg6zcqqJCc3qLwhOpb9UMSgw6M8VJ0lyfW2e6RVthz0ir1zgi90wSn4B0mkBFM+dbRHhncrVp3PpXavi+ZnefMt5PJDl2fTJKmqbLbTZPW5PRV8AV7YlM8ZWgyR5jOaZ7eJ/mpnpRPn7Jl83B0dbQw86Pg698=",
      },
      {
        target: "cpu",
        variants: ["avx2"],
        ranks: "many",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const [state_u1] = yield host.collective("exchange", [{ storage: state_u, dtype: "float32", shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }], (rank) => {
            const t1 = n % host.ranks + 0;
            const t2 = Math.min(rank, t1);
            const t3 = Math.trunc(n / host.ranks) + 0;
            const t4 = Math.max((n - 1), 0);
            const t5 = Math.min(Math.max((t2 + t3 * rank - 1), 0), t4);
            const t6 = Math.max((Math.min(Math.max((((rank < t1) ? 1 : 0) + t2 + t3 + t3 * rank - 1), 0), t4) - t5), 0) + t5;
            const size = t6;
            const size1 = Math.min(size, n);
            const size2 = size1 - Math.min(Math.max((Math.min(rank, (n % host.ranks + 0)) + rank * (Math.trunc(n / host.ranks) + 0) - 1), 0), Math.max((n - 1), 0));
            const size3 = Math.max(size2, 0);
            const t7 = n % host.ranks + 0;
            const t8 = Math.min(rank, t7);
            const t9 = Math.trunc(n / host.ranks) + 0;
            const t10 = Math.max((n - 1), 0);
            const t11 = 0 < Math.max((Math.min(Math.max((((rank < t7) ? 1 : 0) + t8 + t9 + t9 * rank - 1), 0), t10) - Math.min(Math.max((t8 + t9 * rank - 1), 0), t10)), 0);
            const size4 = t11 ? size3 : 0;
            const t12 = n % host.ranks + 0;
            const t13 = Math.min(rank, t12);
            const t14 = Math.trunc(n / host.ranks) + 0;
            return [t13 + t14 * rank, ((rank < t12) ? 1 : 0) + t14, Math.min(Math.max((t13 + t14 * rank - 1), 0), Math.max((n - 1), 0)), size4];
          }, "assigning.tensor.ts:9");
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t15 = n % host.ranks + 0;
          const t16 = Math.min(host.rank, t15);
          const t17 = Math.trunc(n / host.ranks) + 0;
          const t18 = Math.max((n - 1), 0);
          const t19 = 2 * Math.max((Math.min(Math.max((((host.rank < t15) ? 1 : 0) + t16 + t17 + t17 * host.rank - 1), 0), t18) - Math.min(Math.max((t16 + t17 * host.rank - 1), 0), t18)), 0);
          const size5 = Math.trunc(t19 / 131072) + 0;
          const size6 = Math.max(size5, 1);
          const size7 = Math.min(size6, host.threads);
          const t20 = n % host.ranks + 0;
          const t21 = Math.min(host.rank, t20);
          const t22 = Math.trunc(n / host.ranks) + 0;
          const t23 = Math.max((n - 1), 0);
          const t24 = size7 + Math.max((Math.min(Math.max((((host.rank < t20) ? 1 : 0) + t21 + t22 + t22 * host.rank - 1), 0), t23) - Math.min(Math.max((t21 + t22 * host.rank - 1), 0), t23)), 0) - 1;
          const size8 = t24;
          const t25 = size7 === 0;
          const size9 = t25 ? 0 : (Math.trunc(size8 / (t25 ? 1 : size7)) + 0);
          const size10 = size9 + 63;
          const size11 = Math.trunc(size10 / 64) + 0;
          const size12 = 64 * size11;
          const size13 = Math.max(size12, 64);
          const t26 = n % host.ranks + 0;
          const t27 = Math.min(host.rank, t26);
          const t28 = Math.trunc(n / host.ranks) + 0;
          const t29 = Math.max((n - 1), 0);
          const t30 = size13 + Math.max((Math.min(Math.max((((host.rank < t26) ? 1 : 0) + t27 + t28 + t28 * host.rank - 1), 0), t29) - Math.min(Math.max((t27 + t28 * host.rank - 1), 0), t29)), 0) - 1;
          const size14 = t30;
          const t31 = size13 === 0;
          const size15 = t31 ? 0 : (Math.trunc(size14 / (t31 ? 1 : size13)) + 0);
          const t32 = Math.trunc(n / host.ranks) + 0;
          const t33 = n % host.ranks + 0;
          const t34 = (host.rank < t33) ? 1 : 0;
          const t35 = Math.min(host.rank, t33);
          const t36 = Math.max((n - 1), 0);
          const t37 = Math.min(Math.max((t32 * host.rank + t35 - 1), 0), t36);
          const state_v1 = host.reuse(state_v, 4 * t32 + 4 * t34);
          host.launch(0, [state_u1, state_v1], [size15, size13, Math.max((Math.min(Math.max((t32 + t32 * host.rank + t34 + t35 - 1), 0), t36) - t37), 0), t37, t32 * host.rank + t35], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          host.release(state_u1);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t38 = host.reuse(t, 4);
          host.launch(1, [t38], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }, n, { storage: t38, shape: [1] }];
        },
        kernels: {"source":"","names":["k_advance_state_v","k_advance"]},
        deflated: "3VhNb9tGEL3rVxAqDMSoTIgS5a/ERm69tGgPvQWBQUuUTYQiVZKS7QT5731vZpdcUqSt5Nb6YC13Pnfm7czuvveiskwesiR78Ks4K/PCr8rrq2uvrKIq9vefxsH1+LN3Y753n8bXZ8H48/vRKl4nWezt82TlffxyF632UbaM74Ttbv9uWxXeSVQ8lKfeL1Pv2yjOquLleuR5J/4U2h7iKk7jDWbJuMp392k88WqhiZech95U2AOwp3m0anP5SpyBuN5WeZkYsghUOeWFYQ6GqthlS9FIARLnMyGGICbLzdYrHypOkn/iBUJbgHaUl3NhPwd7j5cLIV6A2PXy3PXyEgyNI+LohXXkCrQoW3lJgI9wgn+XmL8vdOJq4qXRfZx6J8narx7jzP2O0zIemXnGfhmlqcnYb3/+8dfdNiowE6eSrcMk+kX+hEW667Ux4mB6qn409lZ5JvZot2OvX7kDkyFd/KWuIq5E1ej7yGIvyaq4yKKjTXhZnmQpJfsgKc5yXR/zzfYOqb+rHos4Wt1lu807ukdkYR/EzxYrUzeFROKhCsgaNaXRQUA6OhSPRgfx+AOYI0R7MKe6CMgu5hauMYLyKGMKQ0K0x9iFEInRrrFL11jACCNfVU4xaqUQGPCpDIztUe7o1g0Y7x5/AvU2YJi7HkHGdUl2f9sliLk+/WANCAaKQKBVIOgrA5BxfWKUj7Jo+Bn4PossEQAXo35gUeJuLc6OjrsuYjYQ95nGfdYXd8i4Fo9G+bnyD8B8ZtT1AR0yrsWjoa5ong1gfWbIfWiHjGNxzsBvdigGUIq9yKqtAZoz3rtVsjek+ZQ0xQ8KAkr9CqVeSIHtAHMGtaPNdLA5g+mqQ23Gf9DerL1+FZVfTHnE/rSLDNBijH20IB3NQDUj1n4dwQ0zQg/S0Rwum1HIavezNdtxLcujNIlKqIrQCdIX70QZd+qvJZvZvbEv8mZc/1rnypkd2MWsk6Ks/oaM+Y6zFb9OvSh9il7K/qZBG8xXmubLiHKcTA5nmPDWVFnlBQLRMSzRp05wNI2QE7/n+XZkB02/EoBCS1sUaQNNzxKpPUsQY2ZNql2ODohHx4p/n69eDmelFddf5FEv6lLQ44WFbFY+GScQ9ZNSaMQsYd7QiFqlcbNrGwXhY5ruN365STIfn++U1+KzDLShcv+7ls6wLmgUGjd+25JsHi1l3OVlEW8MBWjXqsntXTZbqp6XHuZauqSuK6XVUSfGRQ5Uc4BlnDoZaYgM1HNuU4IgrSOe2oQmgbJHv0DWFejCpDV9lWOE0EK3+kgfch09E0/dNtQOCsOP5SmZYWmTWQjwn+XYwS6lJOcJ5hvEJgTJSP4rSpoeBTFHBIhgQDuBCVBM8J8Rtzhl9XGVt1GqU3parKkGn0xKv2WmpN0R1mCsDFNdYtQnt7eJug+X3rMK3BoJaJxgl+MiZTqzdLlWDpi+UrMnLa0VY9akdkt7yztb6qBMhZhW8Q7ThtMslhkdVudWcqfBvSYAOFGAYVFAOAEh3SJDWoMbFemLYDt0UvpiKyTSGomDFuYQxVqqF3T1hcEVC+CxitHnjlyggoGCRppw10UFgPThDl7nkjimwMKVLbilvgevgQNYpRvjRI1eVyWksHHrfaAlxII/WD5/YJQ/sMQfuMmfhf6YbF7csiSolvnsVtUTdwNrO6gZxCsklHpYM2CNUkomwl6v2nPUEI4uzS2IEHPv5VDBCmYv5lIZsjIuLAiblXi7DGcJaJP705yHD4y0eIVEUfm4W6/TeB8vgQBHjmonzrfR00x8jQtcEJMqAWQxVo2t4t3wwjIiSIvKVtcGLKcd2ZA5Hd5NnVoTaoUImSmJqJg0W0sju0GPjVc+rfn7y/V85m+n5hgXwjbcIyLU1UCWDbi4ajrr1IyEvQAwBSs8yL8WrFDzH75eYToFK9QqE/b1BQ3Zgukf1gd7tS5tvwvm/RWBhd0+ys2c3ifVMiptSk2cBIPa7Rf1Zo//wZyITRAUEO1OXzg7ff3m40tfpQyxi4yHiHZTKZ0KpS8g7qsKmAkp8Y2nDesbt0DtGiJaawi6vgXWOaVQqWBNz+QuyMTpBmWved+HO0LLXYute8YDGh4gc9AlW2pNhOHhirYgoFuYBfdhR1mgXjZijjmpzbZEW4sNnSddP8MJTE7GMjIu9TTi+li84E7pOIXKSNMtp2y/MoJts3SpOY9b19zLVv+rbjC7ljyXn6afvV9vvGDoFVerCa/F/+XX24YGWQBUKYIKe6ZGfsCLeQRYJgAGm/91d9fYTdO3Z157TvUx2Y6O9ZWDn3tFpU4nS0Mq+rDxxkW8o/n/82baAKMHj6qL2OjisfWSxK3deTKU9zt8Cp27mz3UIA6rl2l2OueRBpsbaxKK3ClZD5RSo1Tuk21NZj8xZo4uvRVS2RBMnMcULEBjAZfsIJAi/YMAcXTWLzD5Du1WdDqvGvId/+xzilMSHZ2yErKDo0E9J1qFsUHpUDFmjLVI1Md5nBOsu6pdqgJi3LHSPtPXs7Lv6q/mXM+kiRfuqUQC1vR8hfmaYBAuik286fN8vZ66f2DVuFguFJI+fe3Q9LYq7h0o6Q0ON0q7UYGF4HSSwkuAK9U2yRg0wegvRcs0MsoObw2CntOayT17tM4oXEFzRIE/EOS1zJ5EzEhFG30Ka1eRrKzR5EjJMjtqT0dRVRXJ/a6KS4L5xvuGzbDLnhJ0lzHWcZbGD1F6pveQs6dkVT2Ob8azxfnY+/4v",
      },
      {
        target: "cpu",
        variants: ["neon"],
        ranks: "many",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const [state_u1] = yield host.collective("exchange", [{ storage: state_u, dtype: "float32", shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }], (rank) => {
            const t1 = n % host.ranks + 0;
            const t2 = Math.min(rank, t1);
            const t3 = Math.trunc(n / host.ranks) + 0;
            const t4 = Math.max((n - 1), 0);
            const t5 = Math.min(Math.max((t2 + t3 * rank - 1), 0), t4);
            const t6 = Math.max((Math.min(Math.max((((rank < t1) ? 1 : 0) + t2 + t3 + t3 * rank - 1), 0), t4) - t5), 0) + t5;
            const size = t6;
            const size1 = Math.min(size, n);
            const size2 = size1 - Math.min(Math.max((Math.min(rank, (n % host.ranks + 0)) + rank * (Math.trunc(n / host.ranks) + 0) - 1), 0), Math.max((n - 1), 0));
            const size3 = Math.max(size2, 0);
            const t7 = n % host.ranks + 0;
            const t8 = Math.min(rank, t7);
            const t9 = Math.trunc(n / host.ranks) + 0;
            const t10 = Math.max((n - 1), 0);
            const t11 = 0 < Math.max((Math.min(Math.max((((rank < t7) ? 1 : 0) + t8 + t9 + t9 * rank - 1), 0), t10) - Math.min(Math.max((t8 + t9 * rank - 1), 0), t10)), 0);
            const size4 = t11 ? size3 : 0;
            const t12 = n % host.ranks + 0;
            const t13 = Math.min(rank, t12);
            const t14 = Math.trunc(n / host.ranks) + 0;
            return [t13 + t14 * rank, ((rank < t12) ? 1 : 0) + t14, Math.min(Math.max((t13 + t14 * rank - 1), 0), Math.max((n - 1), 0)), size4];
          }, "assigning.tensor.ts:9");
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t15 = n % host.ranks + 0;
          const t16 = Math.min(host.rank, t15);
          const t17 = Math.trunc(n / host.ranks) + 0;
          const t18 = Math.max((n - 1), 0);
          const t19 = 2 * Math.max((Math.min(Math.max((((host.rank < t15) ? 1 : 0) + t16 + t17 + t17 * host.rank - 1), 0), t18) - Math.min(Math.max((t16 + t17 * host.rank - 1), 0), t18)), 0);
          const size5 = Math.trunc(t19 / 131072) + 0;
          const size6 = Math.max(size5, 1);
          const size7 = Math.min(size6, host.threads);
          const t20 = n % host.ranks + 0;
          const t21 = Math.min(host.rank, t20);
          const t22 = Math.trunc(n / host.ranks) + 0;
          const t23 = Math.max((n - 1), 0);
          const t24 = size7 + Math.max((Math.min(Math.max((((host.rank < t20) ? 1 : 0) + t21 + t22 + t22 * host.rank - 1), 0), t23) - Math.min(Math.max((t21 + t22 * host.rank - 1), 0), t23)), 0) - 1;
          const size8 = t24;
          const t25 = size7 === 0;
          const size9 = t25 ? 0 : (Math.trunc(size8 / (t25 ? 1 : size7)) + 0);
          const size10 = size9 + 63;
          const size11 = Math.trunc(size10 / 64) + 0;
          const size12 = 64 * size11;
          const size13 = Math.max(size12, 64);
          const t26 = n % host.ranks + 0;
          const t27 = Math.min(host.rank, t26);
          const t28 = Math.trunc(n / host.ranks) + 0;
          const t29 = Math.max((n - 1), 0);
          const t30 = size13 + Math.max((Math.min(Math.max((((host.rank < t26) ? 1 : 0) + t27 + t28 + t28 * host.rank - 1), 0), t29) - Math.min(Math.max((t27 + t28 * host.rank - 1), 0), t29)), 0) - 1;
          const size14 = t30;
          const t31 = size13 === 0;
          const size15 = t31 ? 0 : (Math.trunc(size14 / (t31 ? 1 : size13)) + 0);
          const t32 = Math.trunc(n / host.ranks) + 0;
          const t33 = n % host.ranks + 0;
          const t34 = (host.rank < t33) ? 1 : 0;
          const t35 = Math.min(host.rank, t33);
          const t36 = Math.max((n - 1), 0);
          const t37 = Math.min(Math.max((t32 * host.rank + t35 - 1), 0), t36);
          const state_v1 = host.reuse(state_v, 4 * t32 + 4 * t34);
          host.launch(0, [state_u1, state_v1], [size15, size13, Math.max((Math.min(Math.max((t32 + t32 * host.rank + t34 + t35 - 1), 0), t36) - t37), 0), t37, t32 * host.rank + t35], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          host.release(state_u1);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t38 = host.reuse(t, 4);
          host.launch(1, [t38], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }, n, { storage: t38, shape: [1] }];
        },
        kernels: {"source":"","names":["k_advance_state_v","k_advance"]},
        deflated: "3VhNb9tGEL3rVxAqDMSoTIgi5ThObOTWS4v20FsQGLRE2UQo0iUp2U6Q/973ZnbJJUXaSm6tD9Zy53Nn3sws+d6Lqyq9y9P8zq+TvCpKv64u3116VR3Xib//NA0up5+9K/O8+zS9PAumn99P1skmzRNvX6Rr7+OXm3i9j/NVciNsN/s3D3XpncTlXXXq/TL3vk2SvC6fLyeed+LPoe0uqZMs2WKXjOtid5slM68RmnnpeeTNhT0Ae1bE6y6Xr8QFiJuHuqhSQxaBuqC8MIRgqMtdvhKNFCAxXAgxAjFdbR+86q7mJvlnXiC0JWhHeRkK+znYB7xcCvEtiH0vz10vL8DQOiKOvrWOvAMtztdeGuAhmuHfBfZvS914N/Oy+DbJvJN049f3Se4+J1mVTMw+Y7+Ks8xk7Lc///jr5iEusZNkkq3DJPpl8YhDuue1MeJifqp+tPbWRS72aLdnb1i5A5MxXfylrjKpRdXk+8RiL83rpMzjo014eZHmGSWHICnO8lwfi+3DDVJ/U9+XSby+yXfbN3SPyEIdJE8WK3M3hUTioQrIGjWV0UFAOjoUj0YH8fgDmCNEBzCnugjIPuaWrjGC8ihjCkNCdMDYWyESo31jF66xgBFGvuqCYtRKITDgURkY26Pc0dINGO8BfwL1NmCY+x5BxnVJqr/rEsRcn36wBwQjTSDQLhAMtQHIuD4xykdZNPwM/JBFtgiAi1E/sChxtxYXR8ddD7EYiftC474YijtkXItHo/xc+UdgvjDqhoAOGdfi0VBXNC9GsL4w5CG0Q8axGDLw2x2aAZSiFtm1NUAh471bp3tDCuekKX7QENDq12j1QgrsBAgZ1J42M8FCBtNVh96M/6C92nv9Oq6+mPaI+rSHDDBijH2MIF0tQDUr9n5dwQ2zwgzSVQiXzSpit/vZnu24lhdxlsYVVMWYBNmzd6KMO/XXks3u3tgXebNufq1z1cIu7GE2aVnVf0PGPCf5mk+nXpw9xs/V8NCgDeYry4pVTDlupoc7THhnq6qLEoHoGZboUyc42kHIjd+L4mFiF+28EoBCS1cUaQNN7xKZvUsQY+ZMql2uDohHz4p/W6yfD3dlFDdP5FEvmlYw4IWFbF49GicQ9ZNKaMQsYd7SiFqlsdh1jILwMcv2W7/aprmPxzfKa/FZBTpQWf+upTOcCxqFxsLvWpLi0VbGKq/KZGsoQLskTIZZ1ZZUsy8zzLUET8CttCbqxLjIXczsBZZx6mWkJTJQT4VNCYK0iXlrE5oEyl79AjlXoAeT0fRVrhFCi9zuI3PIdfRMPHXHUDcoDD+Op2SGpUtmI8B/tmMHu5SSnKfYbxGbEiQT+a8oaWcUxBwRIIIB7QUmQDPBf/eKy+7jKu+iVLf0tthQDT6ZlGHLTEl3ImzAWBumpsWoT+5sE3UfIu9JBa6NBDTOUOV4kTJgkSnXyQHTV2n2ZKR1Ysye1B1pr3lnWx2UqRDTKt5h23CawzKj4+rcTu4MuJcEgF4KMCwKCCcgpFtkyGhwoyJzEWyHTspc7IRERiPFOphDFBupQdA1LwyuWACPVYw+9+QCFQwUNDKE+y4qAGQO9/AaSuKYAgtXjuCO+gG8Bg5glW6MEzX6uiohhY1r7wMtIRb8wfH5A6P8Ca9Z9soZLq5VBbE14v9BXyAmIaHUw76wFLJew0Ki6OXOHKJPcCWzH4+EkfvuDRXsUvblW6o/r5LSAq09ibfLcV+ANnlHCnnBwEobVESkVPe7zSZL9skKWXbkqHbmPBs97cbXpMRLYFqngCXWqrHToFteWEYEaVHZmvrHcbqRjZi38Yrp9ZNIu0DETElExaQpH43sFnM0Wfu05u+jTbjwH+bmqhbBNtzj9FFXAzk2IOGq6Z1TMxINAsA0pegg/9qUIs1/9HIX6TWlSDtJNNT7NWRLpn9cH+w1unTELpn3FwSWtkSUmzm9TetVXNmUmjgJBrUdLZuCTv7BnojNEBQQbTUvnWrevPqBZagbRqgi4yGi3XZDpwvpVw73ywmYCSnxjTcK6xtLoHENEW00BH3fAuucUqhUsKb3bhdk4nSLspe8H8IdoeWexfY24wENj5C56JMttSHC8HhHWxLQHcyC+3BqLDHhWjHHnPRf24atxZbO26yf45Ylt19ZGZcGhm1z9V2yUnpOoTPSdMcpO5OMYNcsXWrv3NY194Vq+MttsLiUPFef5p+9X6+8YOxLrXYTvvr+l7/QtjTIAqBKEVTYezPyA17sI8CyATDY/G/6VWOLZqhmXvpk6mOzGx3rKxc/96WUOp0sjakYwsYrL9s9zf+f76ItMAbwqLqIjT4eO1+LWNq9z4LyjQ6PQmd1c4YaxOH0ss1J53yIQXHjTEKR90b2A6U0KJV3xq4mU0+MmaNL3/yobAwmzgcTHEBjAZfsIpAm/YMAcXQ2X1mKHcat6HS+XMhz8rOfTJyW6OiUk5AdHC3qudFpjC1Kx5oxY6xNormy455g3VXt0hUQ456V7r292ZW6a57auzuTJl64txIJWDvzFeYbgkG4KDbz5k/hZjN3/8CqcbFcaCRD+rqhGRxVrB0oGQwOC6U7qMBCcDpJ4UuAK9U1yRi0wRhuRassNsoO3xoEPacNk3v36NxReIL2igJ/IMhXL3sTMSsVbfUprF1FcrJWkyMlx+ypPZ3EdV2mt7s6qQjmK+8bimGXP6aYLlOc4yxL7uLsTN9Dzh7TdX0/vZoGi4up9/1f",
      },
      {
        target: "cpu",
        variants: ["sse"],
        ranks: "many",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const [state_u1] = yield host.collective("exchange", [{ storage: state_u, dtype: "float32", shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }], (rank) => {
            const t1 = n % host.ranks + 0;
            const t2 = Math.min(rank, t1);
            const t3 = Math.trunc(n / host.ranks) + 0;
            const t4 = Math.max((n - 1), 0);
            const t5 = Math.min(Math.max((t2 + t3 * rank - 1), 0), t4);
            const t6 = Math.max((Math.min(Math.max((((rank < t1) ? 1 : 0) + t2 + t3 + t3 * rank - 1), 0), t4) - t5), 0) + t5;
            const size = t6;
            const size1 = Math.min(size, n);
            const size2 = size1 - Math.min(Math.max((Math.min(rank, (n % host.ranks + 0)) + rank * (Math.trunc(n / host.ranks) + 0) - 1), 0), Math.max((n - 1), 0));
            const size3 = Math.max(size2, 0);
            const t7 = n % host.ranks + 0;
            const t8 = Math.min(rank, t7);
            const t9 = Math.trunc(n / host.ranks) + 0;
            const t10 = Math.max((n - 1), 0);
            const t11 = 0 < Math.max((Math.min(Math.max((((rank < t7) ? 1 : 0) + t8 + t9 + t9 * rank - 1), 0), t10) - Math.min(Math.max((t8 + t9 * rank - 1), 0), t10)), 0);
            const size4 = t11 ? size3 : 0;
            const t12 = n % host.ranks + 0;
            const t13 = Math.min(rank, t12);
            const t14 = Math.trunc(n / host.ranks) + 0;
            return [t13 + t14 * rank, ((rank < t12) ? 1 : 0) + t14, Math.min(Math.max((t13 + t14 * rank - 1), 0), Math.max((n - 1), 0)), size4];
          }, "assigning.tensor.ts:9");
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t15 = n % host.ranks + 0;
          const t16 = Math.min(host.rank, t15);
          const t17 = Math.trunc(n / host.ranks) + 0;
          const t18 = Math.max((n - 1), 0);
          const t19 = 2 * Math.max((Math.min(Math.max((((host.rank < t15) ? 1 : 0) + t16 + t17 + t17 * host.rank - 1), 0), t18) - Math.min(Math.max((t16 + t17 * host.rank - 1), 0), t18)), 0);
          const size5 = Math.trunc(t19 / 131072) + 0;
          const size6 = Math.max(size5, 1);
          const size7 = Math.min(size6, host.threads);
          const t20 = n % host.ranks + 0;
          const t21 = Math.min(host.rank, t20);
          const t22 = Math.trunc(n / host.ranks) + 0;
          const t23 = Math.max((n - 1), 0);
          const t24 = size7 + Math.max((Math.min(Math.max((((host.rank < t20) ? 1 : 0) + t21 + t22 + t22 * host.rank - 1), 0), t23) - Math.min(Math.max((t21 + t22 * host.rank - 1), 0), t23)), 0) - 1;
          const size8 = t24;
          const t25 = size7 === 0;
          const size9 = t25 ? 0 : (Math.trunc(size8 / (t25 ? 1 : size7)) + 0);
          const size10 = size9 + 63;
          const size11 = Math.trunc(size10 / 64) + 0;
          const size12 = 64 * size11;
          const size13 = Math.max(size12, 64);
          const t26 = n % host.ranks + 0;
          const t27 = Math.min(host.rank, t26);
          const t28 = Math.trunc(n / host.ranks) + 0;
          const t29 = Math.max((n - 1), 0);
          const t30 = size13 + Math.max((Math.min(Math.max((((host.rank < t26) ? 1 : 0) + t27 + t28 + t28 * host.rank - 1), 0), t29) - Math.min(Math.max((t27 + t28 * host.rank - 1), 0), t29)), 0) - 1;
          const size14 = t30;
          const t31 = size13 === 0;
          const size15 = t31 ? 0 : (Math.trunc(size14 / (t31 ? 1 : size13)) + 0);
          const t32 = Math.trunc(n / host.ranks) + 0;
          const t33 = n % host.ranks + 0;
          const t34 = (host.rank < t33) ? 1 : 0;
          const t35 = Math.min(host.rank, t33);
          const t36 = Math.max((n - 1), 0);
          const t37 = Math.min(Math.max((t32 * host.rank + t35 - 1), 0), t36);
          const state_v1 = host.reuse(state_v, 4 * t32 + 4 * t34);
          host.launch(0, [state_u1, state_v1], [size15, size13, Math.max((Math.min(Math.max((t32 + t32 * host.rank + t34 + t35 - 1), 0), t36) - t37), 0), t37, t32 * host.rank + t35], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          host.release(state_u1);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t38 = host.reuse(t, 4);
          host.launch(1, [t38], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }, n, { storage: t38, shape: [1] }];
        },
        kernels: {"source":"","names":["k_advance_state_v","k_advance"]},
        deflated: "3VhNb9tGEL3rVxAqDMSoTIgi5ThObOTWS4v20FsQGLRE2UQo0iUp2U6Q/973ZnbJJUXaSm6tD9Zy53Nn3sws+d6Lqyq9y9P8zq+TvCpKv64u3116VR3Xib//NA0up5+9K/O8+zS9PAumn99P1skmzRNvX6Rr7+OXm3i9j/NVciNsN/s3D3XpncTlXXXq/TL3vk2SvC6fLyeed+LPoe0uqZMs2WKXjOtid5slM68RmnnpeeTNhT0Ae1bE6y6Xr8QFiJuHuqhSQxaBuqC8MIRgqMtdvhKNFCAxXAgxAjFdbR+86q7mJvlnXiC0JWhHeRkK+znYB7xcCvEtiH0vz10vL8DQOiKOvrWOvAMtztdeGuAhmuHfBfZvS914N/Oy+DbJvJN049f3Se4+J1mVTMw+Y7+Ks8xk7Lc///jr5iEusZNkkq3DJPpl8YhDuue1MeJifqp+tPbWRS72aLdnb1i5A5MxXfylrjKpRdXk+8RiL83rpMzjo014eZHmGSWHICnO8lwfi+3DDVJ/U9+XSby+yXfbN3SPyEIdJE8WK3M3hUTioQrIGjWV0UFAOjoUj0YH8fgDmCNEBzCnugjIPuaWrjGC8ihjCkNCdMDYWyESo31jF66xgBFGvuqCYtRKITDgURkY26Pc0dINGO8BfwL1NmCY+x5BxnVJqr/rEsRcn36wBwQjTSDQLhAMtQHIuD4xykdZNPwM/JBFtgiAi1E/sChxtxYXR8ddD7EYiftC474YijtkXItHo/xc+UdgvjDqhoAOGdfi0VBXNC9GsL4w5CG0Q8axGDLw2x2aAZSiFtm1NUAh471bp3tDCuekKX7QENDq12j1QgrsBAgZ1J42M8FCBtNVh96M/6C92nv9Oq6+mPaI+rSHDDBijH2MIF0tQDUr9n5dwQ2zwgzSVQiXzSpit/vZnu24lhdxlsYVVMWYBNmzd6KMO/XXks3u3tgXebNufq1z1cIu7GE2aVnVf0PGPCf5mk+nXpw9xs/V8NCgDeYry4pVTDlupoc7THhnq6qLEoHoGZboUyc42kHIjd+L4mFiF+28EoBCS1cUaQNN7xKZvUsQY+ZMql2uDohHz4p/W6yfD3dlFDdP5FEvmlYw4IWFbF49GicQ9ZNKaMQsYd7SiFqlsdh1jILwMcv2W7/aprmPxzfKa/FZBTpQWf+upTOcCxqFxsLvWpLi0VbGKq/KZGsoQLskTIZZ1ZZUsy8zzLUET8CttCbqxLjIXczsBZZx6mWkJTJQT4VNCYK0iXlrE5oEyl79AjlXoAeT0fRVrhFCi9zuI3PIdfRMPHXHUDcoDD+Op2SGpUtmI8B/tmMHu5SSnKfYbxGbEiQT+a8oaWcUxBwRIIIB7QUmQDPBf/eKy+7jKu+iVLf0tthQDT6ZlGHLTEl3ImzAWBumpsWoT+5sE3UfIu9JBa6NBDTOUOV4kTJgkSnXyQHTV2n2ZKR1Ysye1B1pr3lnWx2UqRDTKt5h23CawzKj4+rcTu4MuJcEgF4KMCwKCCcgpFtkyGhwoyJzEWyHTspc7IRERiPFOphDFBupQdA1LwyuWACPVYw+9+QCFQwUNDKE+y4qAGQO9/AaSuKYAgtXjuCO+gG8Bg5glW6MEzX6uiohhY1r7wMtIRb8wfH5A6P8Ca9Z9soZLq5VBbE14v9BXyAmIaHUw76wFLJew0Ki6OXOHKJPcCWzH4+EkfvuDRXsUvblW6o/r5LSAq09ibfLcV+ANnlHCnnBwEobVESkVPe7zSZL9skKWXbkqHbmPBs97cbXpMRLYFqngCXWqrHToFteWEYEaVHZmvrHcbqRjZi38Yrp9ZNIu0DETElExaQpH43sFnM0Wfu05u+jTbjwH+bmqhbBNtzj9FFXAzk2IOGq6Z1TMxINAsA0pegg/9qUIs1/9HIX6TWlSDtJNNT7NWRLpn9cH+w1unTELpn3FwSWtkSUmzm9TetVXNmUmjgJBrUdLZuCTv7BnojNEBQQbTUvnWrevPqBZagbRqgi4yGi3XZDpwvpVw73ywmYCSnxjTcK6xtLoHENEW00BH3fAuucUqhUsKb3bhdk4nSLspe8H8IdoeWexfY24wENj5C56JMttSHC8HhHWxLQHcyC+3BqLDHhWjHHnPRf24atxZbO26yf45Ylt19ZGZcGhm1z9V2yUnpOoTPSdMcpO5OMYNcsXWrv3NY194Vq+MttsLiUPFef5p+9X6+8YOxLrXYTvvr+l7/QtjTIAqBKEVTYezPyA17sI8CyATDY/G/6VWOLZqhmXvpk6mOzGx3rKxc/96WUOp0sjakYwsYrL9s9zf+f76ItMAbwqLqIjT4eO1+LWNq9z4LyjQ6PQmd1c4YaxOH0ss1J53yIQXHjTEKR90b2A6U0KJV3xq4mU0+MmaNL3/yobAwmzgcTHEBjAZfsIpAm/YMAcXQ2X1mKHcat6HS+XMhz8rOfTJyW6OiUk5AdHC3qudFpjC1Kx5oxY6xNormy455g3VXt0hUQ456V7r292ZW6a57auzuTJl64txIJWDvzFeYbgkG4KDbz5k/hZjN3/8CqcbFcaCRD+rqhGRxVrB0oGQwOC6U7qMBCcDpJ4UuAK9U1yRi0wRhuRassNsoO3xoEPacNk3v36NxReIL2igJ/IMhXL3sTMSsVbfUprF1FcrJWkyMlx+ypPZ3EdV2mt7s6qQjmK+8bimGXP6aYLlOc4yxL7uLsTN9Dzh7TdX0/vZoGi4up9/1f",
      },
      {
        target: "js",
        variants: ["js"],
        ranks: "many",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const [state_u1] = yield host.collective("exchange", [{ storage: state_u, dtype: "float32", shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }], (rank) => {
            const t1 = n % host.ranks + 0;
            const t2 = Math.min(rank, t1);
            const t3 = Math.trunc(n / host.ranks) + 0;
            const t4 = Math.max((n - 1), 0);
            const t5 = Math.min(Math.max((t2 + t3 * rank - 1), 0), t4);
            const t6 = Math.max((Math.min(Math.max((((rank < t1) ? 1 : 0) + t2 + t3 + t3 * rank - 1), 0), t4) - t5), 0) + t5;
            const size = t6;
            const size1 = Math.min(size, n);
            const size2 = size1 - Math.min(Math.max((Math.min(rank, (n % host.ranks + 0)) + rank * (Math.trunc(n / host.ranks) + 0) - 1), 0), Math.max((n - 1), 0));
            const size3 = Math.max(size2, 0);
            const t7 = n % host.ranks + 0;
            const t8 = Math.min(rank, t7);
            const t9 = Math.trunc(n / host.ranks) + 0;
            const t10 = Math.max((n - 1), 0);
            const t11 = 0 < Math.max((Math.min(Math.max((((rank < t7) ? 1 : 0) + t8 + t9 + t9 * rank - 1), 0), t10) - Math.min(Math.max((t8 + t9 * rank - 1), 0), t10)), 0);
            const size4 = t11 ? size3 : 0;
            const t12 = n % host.ranks + 0;
            const t13 = Math.min(rank, t12);
            const t14 = Math.trunc(n / host.ranks) + 0;
            return [t13 + t14 * rank, ((rank < t12) ? 1 : 0) + t14, Math.min(Math.max((t13 + t14 * rank - 1), 0), Math.max((n - 1), 0)), size4];
          }, "assigning.tensor.ts:9");
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t15 = n % host.ranks + 0;
          const t16 = Math.min(host.rank, t15);
          const t17 = Math.trunc(n / host.ranks) + 0;
          const t18 = Math.max((n - 1), 0);
          const t19 = 2 * Math.max((Math.min(Math.max((((host.rank < t15) ? 1 : 0) + t16 + t17 + t17 * host.rank - 1), 0), t18) - Math.min(Math.max((t16 + t17 * host.rank - 1), 0), t18)), 0);
          const size5 = Math.trunc(t19 / 131072) + 0;
          const size6 = Math.max(size5, 1);
          const size7 = Math.min(size6, host.threads);
          const t20 = n % host.ranks + 0;
          const t21 = Math.min(host.rank, t20);
          const t22 = Math.trunc(n / host.ranks) + 0;
          const t23 = Math.max((n - 1), 0);
          const t24 = size7 + Math.max((Math.min(Math.max((((host.rank < t20) ? 1 : 0) + t21 + t22 + t22 * host.rank - 1), 0), t23) - Math.min(Math.max((t21 + t22 * host.rank - 1), 0), t23)), 0) - 1;
          const size8 = t24;
          const t25 = size7 === 0;
          const size9 = t25 ? 0 : (Math.trunc(size8 / (t25 ? 1 : size7)) + 0);
          const size10 = size9 + 63;
          const size11 = Math.trunc(size10 / 64) + 0;
          const size12 = 64 * size11;
          const size13 = Math.max(size12, 64);
          const t26 = n % host.ranks + 0;
          const t27 = Math.min(host.rank, t26);
          const t28 = Math.trunc(n / host.ranks) + 0;
          const t29 = Math.max((n - 1), 0);
          const t30 = size13 + Math.max((Math.min(Math.max((((host.rank < t26) ? 1 : 0) + t27 + t28 + t28 * host.rank - 1), 0), t29) - Math.min(Math.max((t27 + t28 * host.rank - 1), 0), t29)), 0) - 1;
          const size14 = t30;
          const t31 = size13 === 0;
          const size15 = t31 ? 0 : (Math.trunc(size14 / (t31 ? 1 : size13)) + 0);
          const t32 = Math.trunc(n / host.ranks) + 0;
          const t33 = n % host.ranks + 0;
          const t34 = (host.rank < t33) ? 1 : 0;
          const t35 = Math.min(host.rank, t33);
          const t36 = Math.max((n - 1), 0);
          const t37 = Math.min(Math.max((t32 * host.rank + t35 - 1), 0), t36);
          const state_v1 = host.reuse(state_v, 4 * t32 + 4 * t34);
          host.launch(0, [state_u1, state_v1], [size15, size13, Math.max((Math.min(Math.max((t32 + t32 * host.rank + t34 + t35 - 1), 0), t36) - t37), 0), t37, t32 * host.rank + t35], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          host.release(state_u1);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t38 = host.reuse(t, 4);
          host.launch(1, [t38], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }, n, { storage: t38, shape: [1] }];
        },
        kernels: { source: "", names: ["k_advance_state_v","k_advance"], define() {
          const fround = Math.fround;
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          function k_advance_state_v(arrays, scalars) {
            const state_u = new Float32Array(arrays[0].buffer);
            const state_v = new Float32Array(arrays[1].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const s3 = scalars[4];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), s1);
              for (let i = chunkStart; i < chunkEnd; i++) {
                state_v[i + s2 - s3 + 1] = state_u[i];
              }
            }
          }
          
          // assigning.tensor.ts:12: calls[0] += 1;
          function k_advance(arrays, scalars) {
            const out = new Float32Array(arrays[0].buffer);
            for (let task = 0; task < 1; task++) {
              out[0] = fround(out[0] + 1);
            }
          }
          return [k_advance_state_v, k_advance];
        } },
      },
      {
        target: "webgpu",
        variants: ["webgpu"],
        ranks: "many",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const [state_u1] = yield host.collective("exchange", [{ storage: state_u, dtype: "float32", shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }], (rank) => {
            const t1 = n % host.ranks + 0;
            const t2 = Math.min(rank, t1);
            const t3 = Math.trunc(n / host.ranks) + 0;
            const t4 = Math.max((n - 1), 0);
            const t5 = Math.min(Math.max((t2 + t3 * rank - 1), 0), t4);
            const t6 = Math.max((Math.min(Math.max((((rank < t1) ? 1 : 0) + t2 + t3 + t3 * rank - 1), 0), t4) - t5), 0) + t5;
            const size = t6;
            const size1 = Math.min(size, n);
            const size2 = size1 - Math.min(Math.max((Math.min(rank, (n % host.ranks + 0)) + rank * (Math.trunc(n / host.ranks) + 0) - 1), 0), Math.max((n - 1), 0));
            const size3 = Math.max(size2, 0);
            const t7 = n % host.ranks + 0;
            const t8 = Math.min(rank, t7);
            const t9 = Math.trunc(n / host.ranks) + 0;
            const t10 = Math.max((n - 1), 0);
            const t11 = 0 < Math.max((Math.min(Math.max((((rank < t7) ? 1 : 0) + t8 + t9 + t9 * rank - 1), 0), t10) - Math.min(Math.max((t8 + t9 * rank - 1), 0), t10)), 0);
            const size4 = t11 ? size3 : 0;
            const t12 = n % host.ranks + 0;
            const t13 = Math.min(rank, t12);
            const t14 = Math.trunc(n / host.ranks) + 0;
            return [t13 + t14 * rank, ((rank < t12) ? 1 : 0) + t14, Math.min(Math.max((t13 + t14 * rank - 1), 0), Math.max((n - 1), 0)), size4];
          }, "assigning.tensor.ts:9");
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t15 = n % host.ranks + 0;
          const t16 = Math.min(host.rank, t15);
          const t17 = Math.trunc(n / host.ranks) + 0;
          const t18 = Math.max((n - 1), 0);
          const t19 = Math.trunc(Math.max((Math.min(Math.max((((host.rank < t15) ? 1 : 0) + t16 + t17 + t17 * host.rank - 1), 0), t18) - Math.min(Math.max((t16 + t17 * host.rank - 1), 0), t18)), 0) / (4 * host.threads)) + 0;
          const size5 = t19;
          const size6 = Math.max(size5, 1);
          const size7 = Math.min(size6, 16);
          const t20 = n % host.ranks + 0;
          const t21 = Math.min(host.rank, t20);
          const t22 = Math.trunc(n / host.ranks) + 0;
          const t23 = Math.max((n - 1), 0);
          const t24 = 256 * size7 + Math.max((Math.min(Math.max((((host.rank < t20) ? 1 : 0) + t21 + t22 + t22 * host.rank - 1), 0), t23) - Math.min(Math.max((t21 + t22 * host.rank - 1), 0), t23)), 0) - 1;
          const size8 = t24;
          const size9 = 256 * size7;
          const t25 = size9 === 0;
          const size10 = t25 ? 0 : (Math.trunc(size8 / (t25 ? 1 : size9)) + 0);
          const t26 = Math.trunc(n / host.ranks) + 0;
          const t27 = n % host.ranks + 0;
          const t28 = (host.rank < t27) ? 1 : 0;
          const t29 = Math.min(host.rank, t27);
          const t30 = Math.max((n - 1), 0);
          const t31 = Math.min(Math.max((t26 * host.rank + t29 - 1), 0), t30);
          const state_v1 = host.reuse(state_v, 4 * t26 + 4 * t28);
          host.launch(0, [state_u1, state_v1], [size10, size7, Math.max((Math.min(Math.max((t26 + t26 * host.rank + t28 + t29 - 1), 0), t30) - t31), 0), t31, t26 * host.rank + t29], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          host.release(state_u1);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t32 = host.reuse(t, 4);
          host.launch(1, [t32], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }, n, { storage: t32, shape: [1] }];
        },
        kernels: {"source":"// assigning.tensor.ts:9: state.v[\"1:\"] = state.u[\":-1\"];\nstruct Scalars { tasks: i32, s: i32, s1: i32, s2: i32, s3: i32 }\n@group(0) @binding(0) var\u003cuniform> scalars: Scalars;\n@group(0) @binding(1) var\u003cstorage, read> state_u: array\u003cf32>;\n@group(0) @binding(2) var\u003cstorage, read_write> state_v: array\u003cf32>;\n\n@compute @workgroup_size(256)\nfn k_advance_state_v(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let tasks = scalars.tasks;\n  let s = scalars.s;\n  let s1 = scalars.s1;\n  let s2 = scalars.s2;\n  let s3 = scalars.s3;\n  let task = i32(groupId.y * groupCount.x + groupId.x);\n  let thread = i32(threadIndex);\n  if (task >= tasks) { return; }\n  let start = 256 * s * task;\n  let itemEnd = min((start + 256 * s), s1);\n  for (var item = thread + start; item \u003c itemEnd; item += 256) {\n    state_v[item + s2 - s3 + 1] = state_u[item];\n  }\n}\n\n// assigning.tensor.ts:12: calls[0] += 1;\n@group(0) @binding(1) var\u003cstorage, read_write> out: array\u003cf32>;\n\n@compute @workgroup_size(256)\nfn k_advance(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let task = i32(groupId.y * groupCount.x + groupId.x);\n  let thread = i32(threadIndex);\n  if (task >= 1i) { return; }\n  let start = 256 * task;\n  for (var item = thread + start; item \u003c 1i; item += 256) {\n    out[0i] = out[0i] + 1f;\n  }\n}","names":["k_advance_state_v","k_advance"],"layouts":[{"writes":[false,true],"scalars":["index","index","index","index","index"],"stages":[{"entry":"k_advance_state_v","threads":256,"groups":{"scalar":0}}]},{"writes":[true],"scalars":[],"stages":[{"entry":"k_advance","threads":256,"groups":1}]}]},
      },
      {
        target: "cuda",
        variants: ["cuda"],
        ranks: "many",
        run: function* (host, leaves) {
          const state_u = leaves[0].storage;
          const n = leaves[0].shape[0];
          const state_v = leaves[1].storage;
          const state_steps = leaves[2];
          const t = leaves[3].storage;
          host.borrow(state_v);
          host.borrow(t);
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const [state_u1] = yield host.collective("exchange", [{ storage: state_u, dtype: "float32", shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }], (rank) => {
            const t1 = n % host.ranks + 0;
            const t2 = Math.min(rank, t1);
            const t3 = Math.trunc(n / host.ranks) + 0;
            const t4 = Math.max((n - 1), 0);
            const t5 = Math.min(Math.max((t2 + t3 * rank - 1), 0), t4);
            const t6 = Math.max((Math.min(Math.max((((rank < t1) ? 1 : 0) + t2 + t3 + t3 * rank - 1), 0), t4) - t5), 0) + t5;
            const size = t6;
            const size1 = Math.min(size, n);
            const size2 = size1 - Math.min(Math.max((Math.min(rank, (n % host.ranks + 0)) + rank * (Math.trunc(n / host.ranks) + 0) - 1), 0), Math.max((n - 1), 0));
            const size3 = Math.max(size2, 0);
            const t7 = n % host.ranks + 0;
            const t8 = Math.min(rank, t7);
            const t9 = Math.trunc(n / host.ranks) + 0;
            const t10 = Math.max((n - 1), 0);
            const t11 = 0 < Math.max((Math.min(Math.max((((rank < t7) ? 1 : 0) + t8 + t9 + t9 * rank - 1), 0), t10) - Math.min(Math.max((t8 + t9 * rank - 1), 0), t10)), 0);
            const size4 = t11 ? size3 : 0;
            const t12 = n % host.ranks + 0;
            const t13 = Math.min(rank, t12);
            const t14 = Math.trunc(n / host.ranks) + 0;
            return [t13 + t14 * rank, ((rank < t12) ? 1 : 0) + t14, Math.min(Math.max((t13 + t14 * rank - 1), 0), Math.max((n - 1), 0)), size4];
          }, "assigning.tensor.ts:9");
          // assigning.tensor.ts:9: state.v["1:"] = state.u[":-1"];
          const t15 = n % host.ranks + 0;
          const t16 = Math.min(host.rank, t15);
          const t17 = Math.trunc(n / host.ranks) + 0;
          const t18 = Math.max((n - 1), 0);
          const t19 = Math.trunc(Math.max((Math.min(Math.max((((host.rank < t15) ? 1 : 0) + t16 + t17 + t17 * host.rank - 1), 0), t18) - Math.min(Math.max((t16 + t17 * host.rank - 1), 0), t18)), 0) / (4 * host.threads)) + 0;
          const size5 = t19;
          const size6 = Math.max(size5, 1);
          const size7 = Math.min(size6, 16);
          const t20 = n % host.ranks + 0;
          const t21 = Math.min(host.rank, t20);
          const t22 = Math.trunc(n / host.ranks) + 0;
          const t23 = Math.max((n - 1), 0);
          const t24 = 256 * size7 + Math.max((Math.min(Math.max((((host.rank < t20) ? 1 : 0) + t21 + t22 + t22 * host.rank - 1), 0), t23) - Math.min(Math.max((t21 + t22 * host.rank - 1), 0), t23)), 0) - 1;
          const size8 = t24;
          const size9 = 256 * size7;
          const t25 = size9 === 0;
          const size10 = t25 ? 0 : (Math.trunc(size8 / (t25 ? 1 : size9)) + 0);
          const t26 = Math.trunc(n / host.ranks) + 0;
          const t27 = n % host.ranks + 0;
          const t28 = (host.rank < t27) ? 1 : 0;
          const t29 = Math.min(host.rank, t27);
          const t30 = Math.max((n - 1), 0);
          const t31 = Math.min(Math.max((t26 * host.rank + t29 - 1), 0), t30);
          const state_v1 = host.reuse(state_v, 4 * t26 + 4 * t28);
          host.launch(0, [state_u1, state_v1], [size10, size7, Math.max((Math.min(Math.max((t26 + t26 * host.rank + t28 + t29 - 1), 0), t30) - t31), 0), t31, t26 * host.rank + t29], "k_advance_state_v", "assigning.tensor.ts:9");
          host.release(state_v);
          host.release(state_u1);
          // assigning.tensor.ts:12: calls[0] += 1;
          const t32 = host.reuse(t, 4);
          host.launch(1, [t32], [], "k_advance", "assigning.tensor.ts:12");
          host.release(t);
          return [state_steps + 1, { storage: state_v1, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }, n, { storage: t32, shape: [1] }];
        },
        kernels: {"source":"using int8 = signed char; using int16 = short; using int32 = int; using int64 = long long;\nusing uint8 = unsigned char; using uint16 = unsigned short; using uint32 = unsigned; using uint64 = unsigned long long;\n\n// assigning.tensor.ts:9: state.v[\"1:\"] = state.u[\":-1\"];\nextern \"C\" __global__ void __launch_bounds__(256) k_advance_state_v(\n    const float *__restrict__ state_u,\n    float *__restrict__ state_v,\n    int64 tasks,\n    int64 s,\n    int64 s1,\n    int64 s2,\n    int64 s3\n) {\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 start = 256 * s * task;\n  const int64 itemEnd = min((start + 256 * s), s1);\n  for (int64 item = thread + start; item \u003c itemEnd; item += 256) {\n    state_v[item + s2 - s3 + 1] = state_u[item];\n  }\n}\n\n// assigning.tensor.ts:12: calls[0] += 1;\nextern \"C\" __global__ void __launch_bounds__(256) k_advance(\n    float *__restrict__ out\n) {\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 start = 256 * task;\n  for (int64 item = thread + start; item \u003c 1LL; item += 256) {\n    out[0LL] = out[0LL] + 1.0f;\n  }\n}","names":["k_advance_state_v","k_advance"],"layouts":[{"writes":[false,true],"scalars":["index","index","index","index","index"],"stages":[{"entry":"k_advance_state_v","threads":256,"groups":{"scalar":0}}]},{"writes":[true],"scalars":[],"stages":[{"entry":"k_advance","threads":256,"groups":1}]}]},
      },
    ],
  },
]);
export { exported0 as advance };

const exported1 = tensor0;
export { exported1 as calls };

const exported2 = bundled(2, { name: "runningSum", parameters: [{ name: "x", type: { kind: "tensor", dtype: "float32", shape: ["n"] }, position: { file: "assigning.tensor.ts", line: 15, column: 28, length: 1, lineText: "export function runningSum(x: Tensor\u003c\"float32\", [\"n\"]>, ends: Tensor\u003c\"int32\", [2]>) {" } }, { name: "ends", type: { kind: "tensor", dtype: "int32", shape: [2] }, position: { file: "assigning.tensor.ts", line: 15, column: 57, length: 4, lineText: "export function runningSum(x: Tensor\u003c\"float32\", [\"n\"]>, ends: Tensor\u003c\"int32\", [2]>) {" } }], position: { file: "assigning.tensor.ts", line: 15, column: 17, length: 10, lineText: "export function runningSum(x: Tensor\u003c\"float32\", [\"n\"]>, ends: Tensor\u003c\"int32\", [2]>) {" } }, [
  {
    outline: "tensor,tensor,",
    form: { kind: "constant", value: undefined },
    assigned: [0],
    captures: [],
    forecast: (host, leaves) => {
      const n = leaves[0].shape[0];
      return { leaves: [[n], [2]], results: [[n]] };
    },
    programs: [
      {
        target: "cpu",
        variants: ["avx512"],
        run: function* (host, leaves) {
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const ends = leaves[1].storage;
          host.borrow(x);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const i = host.allocate(4);
          host.launch(0, [ends, i], [], "k_runningSum_i", "assigning.tensor.ts:16");
          const i1 = yield host.readBack(i, "int32");
          host.release(i);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t = host.allocate(4);
          host.launch(1, [ends, t], [], "k_runningSum", "assigning.tensor.ts:16");
          const element = yield host.readBack(t, "int32");
          host.release(t);
          const t1 = i1;
          const t2 = element;
          const t3 = -n;
          const t4 = t1 - 1;
          const t5 = t2 - 2;
          if (!(((t2 - t1) <= 0) || (((t3 <= t4) && (t4 < n)) && ((t3 <= t5) && (t5 < n))))) {
            const t6 = i1;
            host.fail(["index ", Math.min((((n + t6 - 1) < 0) ? 0 : (element - t6)), (((n - t6) < 0) ? 0 : (n - t6 + 1))) + t6 - 1, " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":51,"length":13,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          const t7 = i1;
          const t8 = element;
          if (!(((t8 - t7) <= 0) || ((t7 < n) && ((t8 - 1) < n)))) {
            const t9 = i1;
            host.fail(["index ", t9 + (((n - t9 - 1) < 0) ? 0 : (n - t9)), " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":43,"length":21,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t10 = i1;
          const t11 = t10 - 1;
          const t12 = (0 <= t11) ? t11 : (n + t10 - 1);
          const x1 = host.reuse(x, 4 * n);
          host.launch(2, [x1], [((0 <= t12) && (t12 < n)) ? 1 : 0, t12, t10, element, n], "loop_runningSum_x", "assigning.tensor.ts:16");
          host.release(x);
          return [{ storage: x1, shape: [n] }];
        },
        kernels: {"source":"","names":["k_runningSum_i","k_runningSum","loop_runningSum_x"]},
        deflated: "7Vjbbhs3EH3XVxBuBcSIvdCuL3GSGshbX1q0QPsWGMraomQiK66wS/nSIP/eMzOkllytEsUoggJxXsTlXHnmcIbOW1W2rVlYYxeZ07atm8y1b/LzN2peN+pFpZ0y6lJpO2vfT67e4uMX+cjp4+XLQ/Xw3lypl5f4/fDzJ6OOVf75w9Xb0UzPjdXqrjYz9e7jtFlbivHXejk1L1auUeOyWbSH6qeJ+jTS1jWPb0ZKjbMJgi2005VeYpcUZ/X6utJHamN0pMz5qZqweg71qi5nqVYmwgLC+crVrfFiNnA12bPCCRQcMrthj2RAwpOChacQmpvlSrULYHBSkP6Ryll2lshgmwfJOSSlnSmT4+P0iHSxf93IxvmRqsprXamxmWfuVtv4W1etHvl9AuOmrCqP369//P7ndFU22NEVw9eDNIMkhSgkTIvJoeTQxZrVlmNRzF6sbcdRvXb5oV/y04Av5Gb0eRQYYKzTjS33cq9sbWxFVkO84CTpPO/q5WoKlkzdbaPL2dSuly8oNSrvpWr1QyjYJK420WHbBWy9m9b7IFZEPoQU3geRYi96djwZoKf4Iqr06XkWB3sFBaDnarIip2QDOT5ZfgH5XskIoV9DfSCZCxbmBHA/m9dxNjlh20sHVlE+OSG8XANgCHEjsCP7hOh6Zu6CVUGyE5ERouUMF0ZE4R7lBF3qy6dBsMXOzoKzL3I4c2X7sRWqZa/C2XN49m7oqsjqnGjwFCJHMWxdVqZs4abE1age1VijaUrYIBsbH3Jumtb9DVv/DVX6OlRldV8+tsM3gmIRdFVV35Rkh83W1Q3y7Pnko5I6NLrLSxu/1fVqFBbdPWOSwEtqCmQgk65XSdeDOsD36Yp3bnNAtRclu65nj9u73D42X6QjWRCRJIsTcIWzQBTgB+QWVkVnlSvqdQBop5AeNbO40RyKVxKGeLnrsIGXtr33Z/XdPwKZGnxslYakM3WHG+qQ33/4xr22Rygu/V7t5Hn0doDSvU8BCunS4smDl9xGtdrlZYhUX+9WPefPQzcO9jx0E18+jW8dukSxaBwC1nDy/2rk9iKEofrFgVuvnQ8ZjUf+hjJ9/eAjN+U1bqJPB+GSG0bUkow3KjSDu9kbD2dUmTUY/E4lhWVwPBNLdwFDTE3HM1Qou6ggGVgaW6Uh6fwdEEOd9PuM5wrhI15PH+LW3GMgcyWtUtJXuu7zo8/oLVQzt26sbwgBp5A1Lb5pVO/wHlVul7Mhng03u6/HeB7ccbD/4+CmO0CV5WxydG5/LbebbRKly8XP603DTdTgR8SEcz8b2MTpELZ7RfT6BPdQRLqu+CGwtyIy3JuIe+PtXe4APBfEiyHEYRNFLAjyvSKeiz5VYSBiIWwsCPR+RNjEEQn49L0k+4R29FwquNNJLQtugdtvr4IgTXwVPk0CMnaGp9TW22tHs4geSGN6gslTAd59cOTlVyQU92CpX1FnlBUGqV9d0K1/cvOK8tk8yh7gG2n50ozbkF2LF4UsQh4YB/wbPbT4Wz/18TZeNfrO1Ou2E8xBCMf6yLfbFv3obRHlwOiSe2h0PZ82kidG15mZc/CSmqIIkMnY/P6PPT63T4gqQtFbYaZ0+ErfICkpFGuF/3V5Z2t3izLLlaAbweeLHdKM7V5+0uhTj6xN5mE5eZj0/sFS8A+64XUXisiu6XbRLQrvwmNgBSqxjG5Y+mbEgwP02nimTSDOXqn+EEQFxQbBOAoLgZJuJxJKCiqmMkN6Bb1AxOyVOOZavu6q5v32ahl2pZbhq6slz6JdGfAYSs9MYyggwoPIZ7g5PlmJlCrfMyY4vWsqdVRFOPO8iTuMNL2B8cNV9OkGwsGnqG+mT6wFLymNeAptqSV04Ck0pzOwCu1QzWEq4qhC2+fnmbPz/DxukvOjlJ2WrAr/1N7vwsnoSVmegzFy/AL4dsffoZWcnkcYNAapwcMrPR11/C4Dv9cz/MKF2DxuIx30nsG/7XhE9lODigjDjIxSQ+23UkMpY8M0rKQWel9ILR5dm86FaKvG3JVOq5vatq60Tr0/VQ/KXFypf3SDZ7ZxBthjHWpwMSqda8z12umWZs2l+oSZtrb3Bn/eHCyNPa70oqyO78CPujm+NzN3e3B5cJYXB+rzvw==",
      },
      {
        target: "cpu",
        variants: ["avx2"],
        run: function* (host, leaves) {
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const ends = leaves[1].storage;
          host.borrow(x);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const i = host.allocate(4);
          host.launch(0, [ends, i], [], "k_runningSum_i", "assigning.tensor.ts:16");
          const i1 = yield host.readBack(i, "int32");
          host.release(i);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t = host.allocate(4);
          host.launch(1, [ends, t], [], "k_runningSum", "assigning.tensor.ts:16");
          const element = yield host.readBack(t, "int32");
          host.release(t);
          const t1 = i1;
          const t2 = element;
          const t3 = -n;
          const t4 = t1 - 1;
          const t5 = t2 - 2;
          if (!(((t2 - t1) <= 0) || (((t3 <= t4) && (t4 < n)) && ((t3 <= t5) && (t5 < n))))) {
            const t6 = i1;
            host.fail(["index ", Math.min((((n + t6 - 1) < 0) ? 0 : (element - t6)), (((n - t6) < 0) ? 0 : (n - t6 + 1))) + t6 - 1, " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":51,"length":13,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          const t7 = i1;
          const t8 = element;
          if (!(((t8 - t7) <= 0) || ((t7 < n) && ((t8 - 1) < n)))) {
            const t9 = i1;
            host.fail(["index ", t9 + (((n - t9 - 1) < 0) ? 0 : (n - t9)), " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":43,"length":21,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t10 = i1;
          const t11 = t10 - 1;
          const t12 = (0 <= t11) ? t11 : (n + t10 - 1);
          const x1 = host.reuse(x, 4 * n);
          host.launch(2, [x1], [((0 <= t12) && (t12 < n)) ? 1 : 0, t12, t10, element, n], "loop_runningSum_x", "assigning.tensor.ts:16");
          host.release(x);
          return [{ storage: x1, shape: [n] }];
        },
        kernels: {"source":"","names":["k_runningSum_i","k_runningSum","loop_runningSum_x"]},
        deflated: "7Vhdb9s2FH33ryCyGWjQRLCUxE3bBcjbXjZswPYWBK4S0w5RWTIkOh8L8t937r2kRcpy6gZDMKDpiyneT557eC/TzypvGjMvTTlPrC6bqk5s8ykdf1KzqlbvCm2VUWdKl9PmYnT5GR+/yEdKH+/f76v7C3Op3p/h98vPj0YdqvTpy+XnwVTPTKnVbWWm6vzrpF6VFOOv1WJi3i1trYZ5PW/21U8j9TjQpa0fPg2UGiYjBJtrqwu9wC4pTqvVVaEP1NroQJnxsRqxegr1osqnsVYiwgzC2dJWjXFiNrAV2bPCERQsMrtmj2RAwqOMhccQmuvFUjVzYHCUkf6BSll2Eslgm3rJGJK8nCqT4uP4gHSxf1XLxvhAFfmVLtTQzBJ7o8vwWxeNHrh9AuM6LwqH369//P7nZJnX2NEFw9eBNIEkhsgnTIvRvuTQxppWJceimJ1Ym46Dem3zQ7/kpwZfyM3gaeAZYEqr6zLfyb0qK1MWZNXHC06SznNeLZYTsGRib2qdTyflavGOUqPynqlG3/uCjcJqEx02XcDWuWmcD2JF4ENI4XwQKXaiZ8uTHnqKL6JKl54nYbAPUAB6tiIrcko2kOOT5aeQ75SMEPoj1HuSOWVhSgB3s/kYZpMStp10YBXkkxLCixUAhhA3AjuyT4iupubWW2UkOxIZIZpPcWFE5O9RStDFvlwaBFvo7MQ7e5bDic2br41QLfngz57Cs3NDV0VWY6LBS4gcxCirvDB5Azc5rkbxoIYaTVPCetnQuJAzUzf2b9i6b6jS177Ki7v8oem/ERSLoCuK6jonO2w2tqqRZ8cnH5XUodFeXtr4raqWA79o7xmTBF5iUyADmXS9Qroe1AG+S1e8c5sDqp0oyVU1fdjc5fax/iIdyYKIJFkcgSucBaIAPyA3L1VwVrmiTgeAtgrxUZMSN5pD8UrCEC+3Hdbzsmzu3Fld9w9ApgYfWsUh6Uzt4fo65OsP37DXdgjFpd+pnbyN3hZQuvcxQD5dWrx48JLboFbbvPSR6tvdquP8beiGwd6GbuTLpfG9Q5coFoxDwOpP/l+N3E4EP1SfHbjVyrqQwXjkbyjT1w8+cmNe4ya6dBAuumFELcl4rUIzuJ294XBGlVmDwW9VYlh6xzOxdBswxNR4PEOFsgsKkoCloVUcks7fAtHXSV9nPBcIH/B6ch+25g4DmStxlaK+0nafH31Gb6Ca2FVduobgcfJZ0+K7RvUW70Hltjnr41l/s/t2jLfBHQb7Pw5uugNUWc4mRed213Kz2UZR2lzcvF433EgNfkRMOHezgU2YDmG7U0SnT3D3RaTrih8CeyMiw72OuDPezuUWwFNBPOtDHDZBxIwg3yniWPSpCj0RM2FjRqB3I8ImjEjAx+8l2Se0g+dSxp1OaplxC9x8e2UEaeQrc2kSkKEzPKU23l5bmkXwQBrSE0yeCvDugiMvtyKhuAdL3Yo6o6wwSN3qlG79i5tXkM/6UXYP30jLlWbY+OwavChk4fPAOODf4KHF3/qlj7fhsta3plo1rWAGQljWR77ttugHb4sgB0aX3EOj7fm0ET0x2s7MnIOX2BRFgEzG5us/9vjcLiGqCEVvhJnS4Qt9jaSkUKzl/9flvKzsDcosV4JuBJ8vdEgztn35SaOPPbI2mfvl6H7U+QdLwd/r+tedLyK7pttFt8i/Cw+BFajEMrph8ZsRDw7Qa+2ZNoE4e6X6QxAUFBsE48AvBEq6nUgoKqiYygzpFPQUEZMP4phr+bGtmvPbqaXflVr6r7aWPIu2ZcBjKD4zjSGPCA8il+H6+GQlUqp8x5jgdK6p1EEV4czxJuww0vR6xg9X0aXrCQefor6ePqEWvMQ04im0oRbRgafQjM7AKrRDNYepiIMKbZ6fZ87W8/O4ic6PUrZassrcU3u3CyejJ2Z5CsbI8TPg2x5/i1Z0eh5h0OilBg+v+HTU8dsM3F7H8JkLsX7cBjroPb1/2/GI7KYGFRH6GRmkhtpvpIZShoZxWEnN9z6fWji61p0L0Za1uc2tVtdV2di8tOriWN0rc3qp/tE1ntnGGmCPta/B6SC3tjZXK6sbmjVn6hEzbVXeGfx5s7cw5WGh53lxeAt+VPXhnZnam72zvexkvKee/gU=",
      },
      {
        target: "cpu",
        variants: ["neon"],
        run: function* (host, leaves) {
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const ends = leaves[1].storage;
          host.borrow(x);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const i = host.allocate(4);
          host.launch(0, [ends, i], [], "k_runningSum_i", "assigning.tensor.ts:16");
          const i1 = yield host.readBack(i, "int32");
          host.release(i);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t = host.allocate(4);
          host.launch(1, [ends, t], [], "k_runningSum", "assigning.tensor.ts:16");
          const element = yield host.readBack(t, "int32");
          host.release(t);
          const t1 = i1;
          const t2 = element;
          const t3 = -n;
          const t4 = t1 - 1;
          const t5 = t2 - 2;
          if (!(((t2 - t1) <= 0) || (((t3 <= t4) && (t4 < n)) && ((t3 <= t5) && (t5 < n))))) {
            const t6 = i1;
            host.fail(["index ", Math.min((((n + t6 - 1) < 0) ? 0 : (element - t6)), (((n - t6) < 0) ? 0 : (n - t6 + 1))) + t6 - 1, " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":51,"length":13,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          const t7 = i1;
          const t8 = element;
          if (!(((t8 - t7) <= 0) || ((t7 < n) && ((t8 - 1) < n)))) {
            const t9 = i1;
            host.fail(["index ", t9 + (((n - t9 - 1) < 0) ? 0 : (n - t9)), " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":43,"length":21,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t10 = i1;
          const t11 = t10 - 1;
          const t12 = (0 <= t11) ? t11 : (n + t10 - 1);
          const x1 = host.reuse(x, 4 * n);
          host.launch(2, [x1], [((0 <= t12) && (t12 < n)) ? 1 : 0, t12, t10, element, n], "loop_runningSum_x", "assigning.tensor.ts:16");
          host.release(x);
          return [{ storage: x1, shape: [n] }];
        },
        kernels: {"source":"","names":["k_runningSum_i","k_runningSum","loop_runningSum_x"]},
        deflated: "7Vhdb9s2FH33ryCyGWjQRLCUNHWbBcjbXjZswPYWBK4S0w5RWTIkOh8L8t937r2kRcpy6gZDMKDpiyneT557eC/TU5U3jZmXppwnVpdNVSe2+ZyefFazqlbvCm2VUWdKl9PmYnR5io9f5COlj/fv99X9hblU78/w++XnR6MOVfr05fJ0MNUzU2p1W5mpOv86qVclxfhrtZiYd0tbq2Fez5t99dNIPQ50aeuHzwOlhskIweba6kIvsEuK02p1VegDtTY6UObkWI1YPYV6UeXTWCsRYQbhbGmrxjgxG9iK7FnhCAoWmV2zRzIg4VHGwmMIzfViqZo5MDjKSP9ApSz7EMlgm3rJCSR5OVUmxcfxAeli/6qWjZMDVeRXulBDM0vsjS7Db100euD2CYzrvCgcfr/+8fufk2VeY0cXDF8H0gSSGCKfMC1G+5JDG2talRyLYnZibToO6rXND/2Snxp8ITeDp4FngCmtrst8J/eqrExZkFUfLzhJOs95tVhOwJKJval1Pp2Uq8U7So3Ke6Yafe8LNgqrTXTYdAFb56ZxPogVgQ8hhfNBpNiJni1PeugpvogqXXp+CIN9hALQsxVZkVOygRyfLB9DvlMyQuhPUO9JZszClADuZvMpzCYlbDvpwCrIJyWEFysADCFuBHZknxBdTc2tt8pIdiQyQjSf4sKIyN+jlKCLfbk0CLbQ2Qfv7FkOJzZvvjZCteSjP3sKz84NXRVZnRANXkLkIEZZ5YXJG7jJcTWKBzXUaJoS1suGxoWcmbqxf8PWfUOVvvZVXtzlD03/jaBYBF1RVNc52WGzsVWNPDs++aikDo328tLGb1W1HPhFe8+YJPASmwIZyKTrFdL1oA7wXbrindscUO1ESa6q6cPmLreP9RfpSBZEJMniCFzhLBAF+AG5eamCs8oVdToAtFWIj5qUuNEcilcShni57bCel2Vz587qun8AMjX40CoOSWdqD9fXIV9/+Ia9tkMoLv1O7eRt9LaA0r2PAfLp0uLFg5fcBrXa5qWPVN/uVh3nb0M3DPY2dCNfLo3vHbpEsWAcAlZ/8v9q5HYi+KH67MCtVtaFDMYjf0OZvn7wkRvzGjfRpYNw0Q0jaknGaxWawe3sDYczqswaDH6rEsPSO56JpduAIabG4xkqlF1QkAQsDa3ikHT+Foi+Tvo647lA+IDXk/uwNXcYyFyJqxT1lbb7/OgzegPVxK7q0jUEj5PPmhbfNaq3eA8qt81ZH8/6m923Y7wN7jDY/3Fw0x2gynI2KTq3u5abzTaK0ubi5vW64UZq8CNiwrmbDWzCdAjbnSI6fYK7LyJdV/wQ2BsRGe51xJ3xdi63AJ4K4lkf4rAJImYE+U4RT0SfqtATMRM2ZgR6NyJswogEfPxekn1CO3guZdzppJYZt8DNt1dGkEa+MpcmARk6w1Nq4+21pVkED6QhPcHkqQDvLjjycisSinuw1K2oM8oKg9StxnTrX9y8gnzWj7J7+EZarjTDxmfX4EUhC58HxgH/Bg8t/tYvfbwNl7W+NdWqaQUzEMKyPvJtt0U/eFsEOTC65B4abc+njeiJ0XZm5hy8xKYoAmQyNl//scfndglRRSh6I8yUDl/oayQlhWIt/78u52Vlb1BmuRJ0I/h8oUOase3LTxp97JG1ydwvR/ejzj9YCv5e17/ufBHZNd0uukX+XXgIrEAlltENi9+MeHCAXmvPtAnE2SvVH4KgoNggGAd+IVDS7URCUUHFVGZIp6BjREw+imOu5ae2as5vp5Z+V2rpv9pa8izalgGPofjMNIY8IjyIXIbr45OVSKnyHWOC07mmUgdVhDPHm7DDSNPrGT9cRZeuJxx8ivp6+oRa8BLTiKfQhlpEB55CMzoDq9AO1RymIg4qtHl+njlbz8/jJjo/StlqySpzT+3dLpyMnpjlKRgjx8+Ab3v8LVrR6XmEQaOXGjy84tNRx28zcHsdw2cuxPpxG+ig9/T+bccjspsaVEToZ2SQGmq/kRpKGRrGYSU13/t8auHoWncuRFvW5ja3Wl1XZWPz0qqLY3WvzPhS/aNrPLONNcAea1+D8SC3tjZXK6sbmjVn6hEzbVXeGfx5s7cw5WGh53lxeAt+VPXhnZnam72zvTQb76mnfwE=",
      },
      {
        target: "cpu",
        variants: ["sse"],
        run: function* (host, leaves) {
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const ends = leaves[1].storage;
          host.borrow(x);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const i = host.allocate(4);
          host.launch(0, [ends, i], [], "k_runningSum_i", "assigning.tensor.ts:16");
          const i1 = yield host.readBack(i, "int32");
          host.release(i);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t = host.allocate(4);
          host.launch(1, [ends, t], [], "k_runningSum", "assigning.tensor.ts:16");
          const element = yield host.readBack(t, "int32");
          host.release(t);
          const t1 = i1;
          const t2 = element;
          const t3 = -n;
          const t4 = t1 - 1;
          const t5 = t2 - 2;
          if (!(((t2 - t1) <= 0) || (((t3 <= t4) && (t4 < n)) && ((t3 <= t5) && (t5 < n))))) {
            const t6 = i1;
            host.fail(["index ", Math.min((((n + t6 - 1) < 0) ? 0 : (element - t6)), (((n - t6) < 0) ? 0 : (n - t6 + 1))) + t6 - 1, " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":51,"length":13,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          const t7 = i1;
          const t8 = element;
          if (!(((t8 - t7) <= 0) || ((t7 < n) && ((t8 - 1) < n)))) {
            const t9 = i1;
            host.fail(["index ", t9 + (((n - t9 - 1) < 0) ? 0 : (n - t9)), " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":43,"length":21,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t10 = i1;
          const t11 = t10 - 1;
          const t12 = (0 <= t11) ? t11 : (n + t10 - 1);
          const x1 = host.reuse(x, 4 * n);
          host.launch(2, [x1], [((0 <= t12) && (t12 < n)) ? 1 : 0, t12, t10, element, n], "loop_runningSum_x", "assigning.tensor.ts:16");
          host.release(x);
          return [{ storage: x1, shape: [n] }];
        },
        kernels: {"source":"","names":["k_runningSum_i","k_runningSum","loop_runningSum_x"]},
        deflated: "7Vhdb9s2FH33ryCyGWjQRLCUNHWbBcjbXjZswPYWBK4S0w5RWTIkOh8L8t937r2kRcpy6gZDMKDpiyneT557eC/TU5U3jZmXppwnVpdNVSe2+ZyefFazqlbvCm2VUWdKl9PmYnR5io9f5COlj/fv99X9hblU78/w++XnR6MOVfr05fJ0MNUzU2p1W5mpOv86qVclxfhrtZiYd0tbq2Fez5t99dNIPQ50aeuHzwOlhskIweba6kIvsEuK02p1VegDtTY6UObkWI1YPYV6UeXTWCsRYQbhbGmrxjgxG9iK7FnhCAoWmV2zRzIg4VHGwmMIzfViqZo5MDjKSP9ApSz7EMlgm3rJCSR5OVUmxcfxAeli/6qWjZMDVeRXulBDM0vsjS7Db100euD2CYzrvCgcfr/+8fufk2VeY0cXDF8H0gSSGCKfMC1G+5JDG2talRyLYnZibToO6rXND/2Snxp8ITeDp4FngCmtrst8J/eqrExZkFUfLzhJOs95tVhOwJKJval1Pp2Uq8U7So3Ke6Yafe8LNgqrTXTYdAFb56ZxPogVgQ8hhfNBpNiJni1PeugpvogqXXp+CIN9hALQsxVZkVOygRyfLB9DvlMyQuhPUO9JZszClADuZvMpzCYlbDvpwCrIJyWEFysADCFuBHZknxBdTc2tt8pIdiQyQjSf4sKIyN+jlKCLfbk0CLbQ2Qfv7FkOJzZvvjZCteSjP3sKz84NXRVZnRANXkLkIEZZ5YXJG7jJcTWKBzXUaJoS1suGxoWcmbqxf8PWfUOVvvZVXtzlD03/jaBYBF1RVNc52WGzsVWNPDs++aikDo328tLGb1W1HPhFe8+YJPASmwIZyKTrFdL1oA7wXbrindscUO1ESa6q6cPmLreP9RfpSBZEJMniCFzhLBAF+AG5eamCs8oVdToAtFWIj5qUuNEcilcShni57bCel2Vz587qun8AMjX40CoOSWdqD9fXIV9/+Ia9tkMoLv1O7eRt9LaA0r2PAfLp0uLFg5fcBrXa5qWPVN/uVh3nb0M3DPY2dCNfLo3vHbpEsWAcAlZ/8v9q5HYi+KH67MCtVtaFDMYjf0OZvn7wkRvzGjfRpYNw0Q0jaknGaxWawe3sDYczqswaDH6rEsPSO56JpduAIabG4xkqlF1QkAQsDa3ikHT+Foi+Tvo647lA+IDXk/uwNXcYyFyJqxT1lbb7/OgzegPVxK7q0jUEj5PPmhbfNaq3eA8qt81ZH8/6m923Y7wN7jDY/3Fw0x2gynI2KTq3u5abzTaK0ubi5vW64UZq8CNiwrmbDWzCdAjbnSI6fYK7LyJdV/wQ2BsRGe51xJ3xdi63AJ4K4lkf4rAJImYE+U4RT0SfqtATMRM2ZgR6NyJswogEfPxekn1CO3guZdzppJYZt8DNt1dGkEa+MpcmARk6w1Nq4+21pVkED6QhPcHkqQDvLjjycisSinuw1K2oM8oKg9StxnTrX9y8gnzWj7J7+EZarjTDxmfX4EUhC58HxgH/Bg8t/tYvfbwNl7W+NdWqaQUzEMKyPvJtt0U/eFsEOTC65B4abc+njeiJ0XZm5hy8xKYoAmQyNl//scfndglRRSh6I8yUDl/oayQlhWIt/78u52Vlb1BmuRJ0I/h8oUOase3LTxp97JG1ydwvR/ejzj9YCv5e17/ufBHZNd0uukX+XXgIrEAlltENi9+MeHCAXmvPtAnE2SvVH4KgoNggGAd+IVDS7URCUUHFVGZIp6BjREw+imOu5ae2as5vp5Z+V2rpv9pa8izalgGPofjMNIY8IjyIXIbr45OVSKnyHWOC07mmUgdVhDPHm7DDSNPrGT9cRZeuJxx8ivp6+oRa8BLTiKfQhlpEB55CMzoDq9AO1RymIg4qtHl+njlbz8/jJjo/StlqySpzT+3dLpyMnpjlKRgjx8+Ab3v8LVrR6XmEQaOXGjy84tNRx28zcHsdw2cuxPpxG+ig9/T+bccjspsaVEToZ2SQGmq/kRpKGRrGYSU13/t8auHoWncuRFvW5ja3Wl1XZWPz0qqLY3WvzPhS/aNrPLONNcAea1+D8SC3tjZXK6sbmjVn6hEzbVXeGfx5s7cw5WGh53lxeAt+VPXhnZnam72zvTQb76mnfwE=",
      },
      {
        target: "js",
        variants: ["js"],
        run: function* (host, leaves) {
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const ends = leaves[1].storage;
          host.borrow(x);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const i = host.allocate(4);
          host.launch(0, [ends, i], [], "k_runningSum_i", "assigning.tensor.ts:16");
          const i1 = yield host.readBack(i, "int32");
          host.release(i);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t = host.allocate(4);
          host.launch(1, [ends, t], [], "k_runningSum", "assigning.tensor.ts:16");
          const element = yield host.readBack(t, "int32");
          host.release(t);
          const t1 = i1;
          const t2 = element;
          const t3 = -n;
          const t4 = t1 - 1;
          const t5 = t2 - 2;
          if (!(((t2 - t1) <= 0) || (((t3 <= t4) && (t4 < n)) && ((t3 <= t5) && (t5 < n))))) {
            const t6 = i1;
            host.fail(["index ", Math.min((((n + t6 - 1) < 0) ? 0 : (element - t6)), (((n - t6) < 0) ? 0 : (n - t6 + 1))) + t6 - 1, " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":51,"length":13,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          const t7 = i1;
          const t8 = element;
          if (!(((t8 - t7) <= 0) || ((t7 < n) && ((t8 - 1) < n)))) {
            const t9 = i1;
            host.fail(["index ", t9 + (((n - t9 - 1) < 0) ? 0 : (n - t9)), " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":43,"length":21,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t10 = i1;
          const t11 = t10 - 1;
          const t12 = (0 <= t11) ? t11 : (n + t10 - 1);
          const x1 = host.reuse(x, 4 * n);
          host.launch(2, [x1], [((0 <= t12) && (t12 < n)) ? 1 : 0, t12, t10, element, n], "loop_runningSum_x", "assigning.tensor.ts:16");
          host.release(x);
          return [{ storage: x1, shape: [n] }];
        },
        kernels: { source: "", names: ["k_runningSum_i","k_runningSum","loop_runningSum_x"], define() {
          const fround = Math.fround;
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          function k_runningSum_i(arrays, scalars) {
            const ends = new Int32Array(arrays[0].buffer);
            const i = new Int32Array(arrays[1].buffer);
            for (let task = 0; task < 1; task++) {
              i[0] = ends[0];
            }
          }
          
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          function k_runningSum(arrays, scalars) {
            const ends = new Int32Array(arrays[0].buffer);
            const out = new Int32Array(arrays[1].buffer);
            for (let task = 0; task < 1; task++) {
              out[0] = ends[1];
            }
          }
          
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          function loop_runningSum_x(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const s = scalars[0] !== 0;
            const s1 = scalars[1];
            const s2 = scalars[2];
            const s3 = scalars[3];
            const n = scalars[4];
            for (let task = 0; task < 1; task++) {
              let previous = s ? (s ? x[s1] : 0) : 0;
              const turnEnd = s3 - s2;
              for (let turn = 0; turn < turnEnd; turn++) {
                const i = turn + s2;
                const stored = fround(x[(0 <= i) ? i : (i + n)] + previous);
                x[(0 <= i) ? i : (i + n)] = stored;
                previous = stored;
              }
            }
          }
          return [k_runningSum_i, k_runningSum, loop_runningSum_x];
        } },
      },
      {
        target: "webgpu",
        variants: ["webgpu"],
        run: function* (host, leaves) {
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const ends = leaves[1].storage;
          host.borrow(x);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const i = host.allocate(4);
          host.launch(0, [ends, i], [], "k_runningSum_i", "assigning.tensor.ts:16");
          const i1 = yield host.readBack(i, "int32");
          host.release(i);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t = host.allocate(4);
          host.launch(1, [ends, t], [], "k_runningSum", "assigning.tensor.ts:16");
          const element = yield host.readBack(t, "int32");
          host.release(t);
          const t1 = i1;
          const t2 = element;
          const t3 = -n;
          const t4 = t1 - 1;
          const t5 = t2 - 2;
          if (!(((t2 - t1) <= 0) || (((t3 <= t4) && (t4 < n)) && ((t3 <= t5) && (t5 < n))))) {
            const t6 = i1;
            host.fail(["index ", Math.min((((n + t6 - 1) < 0) ? 0 : (element - t6)), (((n - t6) < 0) ? 0 : (n - t6 + 1))) + t6 - 1, " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":51,"length":13,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          const t7 = i1;
          const t8 = element;
          if (!(((t8 - t7) <= 0) || ((t7 < n) && ((t8 - 1) < n)))) {
            const t9 = i1;
            host.fail(["index ", t9 + (((n - t9 - 1) < 0) ? 0 : (n - t9)), " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":43,"length":21,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          let x1 = x;
          let i2 = i1;
          for (;;) {
            const x2 = x1;
            const i3 = i2;
            if (!(i3 < element)) break;
            // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
            const t10 = i3 - 1;
            const t11 = (0 <= t10) ? t10 : (n + i3 - 1);
            const x3 = host.reuse(x2, 4 * n);
            host.launch(2, [x3], [((0 <= t11) && (t11 < n)) ? 1 : 0, t11, Math.min((element - i3), 209715), i3, n], "loop_runningSum_x", "assigning.tensor.ts:16");
            host.release(x2);
            [x1, i2] = [x3, Math.min(Math.max((element - i3), 0), 209715) + i3];
          }
          return [{ storage: x1, shape: [n] }];
        },
        kernels: {"source":"// assigning.tensor.ts:16: for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];\n@group(0) @binding(1) var\u003cstorage, read> ends: array\u003ci32>;\n@group(0) @binding(2) var\u003cstorage, read_write> i: array\u003ci32>;\n\n@compute @workgroup_size(256)\nfn k_runningSum_i(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let task = i32(groupId.y * groupCount.x + groupId.x);\n  let thread = i32(threadIndex);\n  if (task >= 1i) { return; }\n  let start = 256 * task;\n  for (var item = thread + start; item \u003c 1i; item += 256) {\n    i[0i] = ends[0i];\n  }\n}\n\n// assigning.tensor.ts:16: for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];\n@group(0) @binding(1) var\u003cstorage, read> ends1: array\u003ci32>;\n@group(0) @binding(2) var\u003cstorage, read_write> out: array\u003ci32>;\n\n@compute @workgroup_size(256)\nfn k_runningSum(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let task = i32(groupId.y * groupCount.x + groupId.x);\n  let thread = i32(threadIndex);\n  if (task >= 1i) { return; }\n  let start = 256 * task;\n  for (var item = thread + start; item \u003c 1i; item += 256) {\n    out[0i] = ends1[1i];\n  }\n}\n\n// assigning.tensor.ts:16: for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];\nstruct Scalars2 { s: u32, s1: i32, s2: i32, i1: i32, n: i32 }\n@group(0) @binding(0) var\u003cuniform> scalars2: Scalars2;\n@group(0) @binding(1) var\u003cstorage, read_write> x: array\u003cf32>;\n\n@compute @workgroup_size(1)\nfn loop_runningSum_x(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let s = scalars2.s != 0u;\n  let s1 = scalars2.s1;\n  let s2 = scalars2.s2;\n  let i1 = scalars2.i1;\n  let n = scalars2.n;\n  let task = i32(groupId.y * groupCount.x + groupId.x);\n  let thread = i32(threadIndex);\n  if (task >= 1i) { return; }\n  var previous = select(0f, select(0f, x[select(0, s1, s)], s), s);\n  for (var turn = 0i; turn \u003c s2; turn++) {\n    let i2 = turn + i1;\n    let taken = turn;\n    let stored = x[select((i2 + n), i2, (0i \u003c= i2))] + previous;\n    x[select((i2 + n), i2, (0i \u003c= i2))] = stored;\n    previous = stored;\n  }\n}","names":["k_runningSum_i","k_runningSum","loop_runningSum_x"],"layouts":[{"writes":[false,true],"scalars":[],"stages":[{"entry":"k_runningSum_i","threads":256,"groups":1}]},{"writes":[false,true],"scalars":[],"stages":[{"entry":"k_runningSum","threads":256,"groups":1}]},{"writes":[true],"scalars":["bool","index","index","index","index"],"stages":[{"entry":"loop_runningSum_x","threads":1,"groups":1}]}]},
      },
      {
        target: "cuda",
        variants: ["cuda"],
        run: function* (host, leaves) {
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const ends = leaves[1].storage;
          host.borrow(x);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const i = host.allocate(4);
          host.launch(0, [ends, i], [], "k_runningSum_i", "assigning.tensor.ts:16");
          const i1 = yield host.readBack(i, "int32");
          host.release(i);
          // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
          const t = host.allocate(4);
          host.launch(1, [ends, t], [], "k_runningSum", "assigning.tensor.ts:16");
          const element = yield host.readBack(t, "int32");
          host.release(t);
          const t1 = i1;
          const t2 = element;
          const t3 = -n;
          const t4 = t1 - 1;
          const t5 = t2 - 2;
          if (!(((t2 - t1) <= 0) || (((t3 <= t4) && (t4 < n)) && ((t3 <= t5) && (t5 < n))))) {
            const t6 = i1;
            host.fail(["index ", Math.min((((n + t6 - 1) < 0) ? 0 : (element - t6)), (((n - t6) < 0) ? 0 : (n - t6 + 1))) + t6 - 1, " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":51,"length":13,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          const t7 = i1;
          const t8 = element;
          if (!(((t8 - t7) <= 0) || ((t7 < n) && ((t8 - 1) < n)))) {
            const t9 = i1;
            host.fail(["index ", t9 + (((n - t9 - 1) < 0) ? 0 : (n - t9)), " is out of range for axis ", "0", ", of size ", n], {"file":"assigning.tensor.ts","line":16,"column":43,"length":21,"lineText":"  for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];"}, undefined);
          }
          let x1 = x;
          let i2 = i1;
          for (;;) {
            const x2 = x1;
            const i3 = i2;
            if (!(i3 < element)) break;
            // assigning.tensor.ts:16: for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
            const t10 = i3 - 1;
            const t11 = (0 <= t10) ? t10 : (n + i3 - 1);
            const x3 = host.reuse(x2, 4 * n);
            host.launch(2, [x3], [((0 <= t11) && (t11 < n)) ? 1 : 0, t11, Math.min((element - i3), 209715), i3, n], "loop_runningSum_x", "assigning.tensor.ts:16");
            host.release(x2);
            [x1, i2] = [x3, Math.min(Math.max((element - i3), 0), 209715) + i3];
          }
          return [{ storage: x1, shape: [n] }];
        },
        kernels: {"source":"using int8 = signed char; using int16 = short; using int32 = int; using int64 = long long;\nusing uint8 = unsigned char; using uint16 = unsigned short; using uint32 = unsigned; using uint64 = unsigned long long;\n\n// assigning.tensor.ts:16: for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];\nextern \"C\" __global__ void __launch_bounds__(256) k_runningSum_i(\n    const int32 *__restrict__ ends,\n    int32 *__restrict__ i\n) {\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 start = 256 * task;\n  for (int64 item = thread + start; item \u003c 1LL; item += 256) {\n    i[0LL] = ends[0LL];\n  }\n}\n\n// assigning.tensor.ts:16: for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];\nextern \"C\" __global__ void __launch_bounds__(256) k_runningSum(\n    const int32 *__restrict__ ends,\n    int32 *__restrict__ out\n) {\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 start = 256 * task;\n  for (int64 item = thread + start; item \u003c 1LL; item += 256) {\n    out[0LL] = ends[1LL];\n  }\n}\n\n// assigning.tensor.ts:16: for (let i = ends[0]; i \u003c ends[1]; i++) x[i] += x[`${i - 1}`];\nextern \"C\" __global__ void __launch_bounds__(1) loop_runningSum_x(\n    float *__restrict__ x,\n    bool s,\n    int64 s1,\n    int64 s2,\n    int64 i,\n    int64 n\n) {\n  float previous = s ? (s ? x[s1] : 0.0f) : 0.0f;\n  for (int64 turn = 0LL; turn \u003c s2; turn++) {\n    const int64 i1 = turn + i;\n    const float stored = x[(0LL \u003c= i1) ? i1 : (i1 + n)] + previous;\n    x[(0LL \u003c= i1) ? i1 : (i1 + n)] = stored;\n    previous = stored;\n  }\n}","names":["k_runningSum_i","k_runningSum","loop_runningSum_x"],"layouts":[{"writes":[false,true],"scalars":[],"stages":[{"entry":"k_runningSum_i","threads":256,"groups":1}]},{"writes":[false,true],"scalars":[],"stages":[{"entry":"k_runningSum","threads":256,"groups":1}]},{"writes":[true],"scalars":["bool","index","index","index","index"],"stages":[{"entry":"loop_runningSum_x","threads":1,"groups":1}]}]},
      },
    ],
  },
]);
export { exported2 as runningSum };
