import { type Tensor, nn, ones } from "tensorc";

export class Residual extends nn.Module {
  inner = nn.dense(4, 4);
  heads = [nn.dense(4, 3)];
  gain = nn.parameter(() => ones([4]));

  forward(x: Tensor) {
    let y = x;
    for (let turn = 0; turn < 2; turn++) y = y + this.gain * nn.relu(this.inner.forward(y));
    return this.heads[0].forward(y);
  }
}
