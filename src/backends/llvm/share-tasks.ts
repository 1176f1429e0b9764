/**
 * `@tensorc.share` runs a stage's tasks. Each thread starts on a run of neighbouring tasks, so that it meets the same
 * pages and cached lines from call to call, and then helps the others with theirs. A job is a cache line with the
 * arguments, and one for each thread with the count of its tasks that have been taken.
 */
export const SHARE_TASKS = `define internal void @tensorc.share(ptr %args, ptr %run, i64 %tasks) #0 {
entry:
  %given = load double, ptr %args
  %threads = fptosi double %given to i32
  %hasThreads = icmp sgt i32 %threads, 1
  %hasTasks = icmp sgt i64 %tasks, 1
  %forks = and i1 %hasThreads, %hasTasks
  br i1 %forks, label %fork, label %alone
alone:
  %task = phi i64 [0, %entry], [%nextTask, %alone.body]
  %isLeft = icmp slt i64 %task, %tasks
  br i1 %isLeft, label %alone.body, label %done
alone.body:
  call void %run(ptr %args, i64 0, i64 %task)
  %nextTask = add i64 %task, 1
  br label %alone
fork:
  %lines = add i32 %threads, 1
  %job = alloca [8 x i64], i32 %lines, align 64
  store ptr %args, ptr %job
  %runSlot = getelementptr i64, ptr %job, i64 1
  store ptr %run, ptr %runSlot
  %tasksSlot = getelementptr i64, ptr %job, i64 2
  store i64 %tasks, ptr %tasksSlot
  br label %clear
clear:
  %line = phi i32 [1, %fork], [%nextLine, %clear]
  %taken = getelementptr [8 x i64], ptr %job, i32 %line
  store i64 0, ptr %taken
  %nextLine = add i32 %line, 1
  %isClear = icmp eq i32 %line, %threads
  br i1 %isClear, label %start, label %clear
start:
  call void @GOMP_parallel(ptr @tensorc.share.work, ptr %job, i32 %threads, i32 0)
  br label %done
done:
  ret void
}

define internal void @tensorc.share.work(ptr %job) #0 {
entry:
  %args = load ptr, ptr %job
  %runSlot = getelementptr i64, ptr %job, i64 1
  %run = load ptr, ptr %runSlot
  %tasksSlot = getelementptr i64, ptr %job, i64 2
  %tasks = load i64, ptr %tasksSlot
  %number = call i32 @omp_get_thread_num()
  %thread = zext i32 %number to i64
  %count = call i32 @omp_get_num_threads()
  %threads = zext i32 %count to i64
  %helps = icmp sgt i64 %tasks, %threads
  %visits = select i1 %helps, i64 %threads, i64 1
  br label %visit
visit:
  %visited = phi i64 [0, %entry], [%nextVisit, %leave]
  %onward = add i64 %thread, %visited
  %owner = urem i64 %onward, %threads
  %line = add i64 %owner, 1
  %taken = getelementptr [8 x i64], ptr %job, i64 %line
  %before = mul i64 %tasks, %owner
  %first = udiv i64 %before, %threads
  %through = add i64 %before, %tasks
  %end = udiv i64 %through, %threads
  br label %take
take:
  %place = atomicrmw add ptr %taken, i64 1 monotonic
  %task = add i64 %first, %place
  %isLeft = icmp slt i64 %task, %end
  br i1 %isLeft, label %take.body, label %leave
take.body:
  call void %run(ptr %args, i64 %thread, i64 %task)
  br label %take
leave:
  %nextVisit = add i64 %visited, 1
  %goesOn = icmp slt i64 %nextVisit, %visits
  br i1 %goesOn, label %visit, label %done
done:
  ret void
}
`;
